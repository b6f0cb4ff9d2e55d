package quota

import (
	"testing"
	"testing/fstest"
)

func TestContainerLimits(t *testing.T) {
	const (
		two = "30 20 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n"
		one = "37 36 0:33 / /cg/cpu rw - cgroup cgroup rw,cpu\n40 36 0:36 /pod /cg/memory rw - cgroup cgroup rw,memory\n"
	)
	for name, c := range map[string]struct {
		groups, mounts string
		files          map[string]string
		want           int64
	}{
		"none":       {"", "junk\n", nil, unlimited},
		"2, no most": {"0::/\n", two, map[string]string{"sys/fs/cgroup/memory.max": "max\n"}, unlimited},
		"2":          {"0::/\n", two, map[string]string{"sys/fs/cgroup/memory.max": "500\n"}, 500},
		"2, above":   {"0::/a/b\n", two, map[string]string{"sys/fs/cgroup/a/b/memory.max": "900\n", "sys/fs/cgroup/a/memory.max": "700\n", "sys/fs/cgroup/c/memory.max": "1\n"}, 700},
		"1":          {"4:memory:/pod\n1:cpu:/\n", one, map[string]string{"cg/memory/memory.limit_in_bytes": "300\n"}, 300},
		"1, within":  {"4:memory:/pod/a\n0::/\n", one + two, map[string]string{"cg/memory/memory.limit_in_bytes": "9223372036854771712\n", "cg/memory/a/memory.limit_in_bytes": "200\n"}, 200},
	} {
		root := fstest.MapFS{"proc/self/cgroup": {Data: []byte(c.groups)}, "proc/self/mountinfo": {Data: []byte(c.mounts)}}
		for name, text := range c.files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := container(root); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}
