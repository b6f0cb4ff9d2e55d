package quota

import (
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

// container returns the lowest memory limit of the process's control groups and of those
// above them, in version 1 or 2. root is the top of the file system.
func container(root fs.FS) int64 {
	lowest := int64(unlimited)
	mounts := read(root, "/proc/self/mountinfo")
	for line := range strings.Lines(read(root, "/proc/self/cgroup")) {
		// A line is number:controllers:group, with no controllers in version 2.
		parts := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(parts) < 3 {
			continue
		}
		kind, file := "cgroup2", "memory.max"
		if hasMemory(parts[1]) {
			kind, file = "cgroup", "memory.limit_in_bytes"
		} else if parts[1] != "" {
			continue
		}
		for mount := range strings.Lines(mounts) {
			before, after, _ := strings.Cut(mount, " - ")
			place, system := strings.Fields(before), strings.Fields(after)
			if len(place) < 5 || len(system) < 3 || system[0] != kind || kind == "cgroup" && !hasMemory(system[2]) {
				continue
			}
			// A container's mount shows only its own part of the groups.
			group, inside := strings.CutPrefix(parts[2]+"/", strings.TrimSuffix(place[3], "/")+"/")
			if !inside {
				group = ""
			}
			for group = path.Clean("/" + group); ; group = path.Dir(group) {
				if n, err := strconv.ParseInt(strings.TrimSpace(read(root, path.Join(place[4], group, file))), 10, 64); err == nil {
					lowest = min(lowest, n)
				}
				if group == "/" {
					break
				}
			}
		}
	}
	return lowest
}

func hasMemory(controllers string) bool {
	return slices.Contains(strings.Split(controllers, ","), "memory")
}

// read takes a file that cannot be read for an empty one.
func read(root fs.FS, name string) string {
	text, _ := fs.ReadFile(root, strings.TrimPrefix(name, "/"))
	return string(text)
}
