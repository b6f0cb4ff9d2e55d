package bridge_test

import (
	"context"
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/chr/internal/host/bridge/bridgetest"
)

func TestFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	f := bridgetest.Attach(t, chr.Config{}, "greet(S) :- write(S, host), nl(S).", `
		save(Mode, Text) :- open("f.txt", Mode, S, [encoding(utf8)]), write(S, Text), close(S).
		load(Text) :- open('f.txt', read, S), read_string(S, _, Text), close(S).`)
	bridgetest.Expect(t, f.Answers, []bridgetest.Example{
		{"save(write, 'a long line'), save(write, é), load(X)", `["é"]`},
		{"save(append, more), load(X)", `["émore"]`},
		{"open('f.txt', write, S), write(S, core), greet(S), close(S), load(X)", `["corehost\n"]`},
		{"open('f.txt', read, _, [alias(in)]), peek_char(in, A), get_char(in, B), close(in), X = A-B", "[c-c]"},
		{"open('f.txt', read, S), get_char(S, _), set_stream_position(S, 4), get_char(S, X), close(S)", "[h]"},
		{"open('f.txt', read, S), findall(M, stream_property(S, mode(M)), X), close(S)", "[[read]]"},
		{"open('f.txt', read, S), findall(N, stream_property(_, file_name(N)), X), close(S)", "[['f.txt']]"},
		{`open(b, write, O, [type(binary)]), put_byte(O, 200), put_byte(O, 1), close(O),
		  open(b, read, I, [type(binary)]), peek_byte(I, A), get_byte(I, B), get_byte(I, C), get_byte(I, D), close(I),
		  X = [A, B, C, D]`, "[[200,200,1,-1]]"},
		{`save(write, a), exists_file("f.txt"), \+ exists_file('.'), exists_directory('.'), delete_file('f.txt'), \+ exists_file('f.txt'), X = gone`, "[gone]"},
		{"absolute_file_name('x/../b', A), A \\== b, exists_file(A), sub_atom(A, _, 2, 0, X)", "['/b']"},
		{"delete_file(missing)", "existence_error(file,missing)"},
		{"open(missing, read, _)", "existence_error(source_sink,missing)"},
		{"catch(open(missing, read, _), error(_, context(X, _)), true)", "[system:open/3]"},
		{`open(b, write, O, [type(binary)]), set_output(O), put_byte(7), close(O),
		  open(b, read, I, [type(binary)]), set_input(I), peek_byte(X), get_byte(X), close(I)`, "[7]"},
		{"open('f.txt', read, s)", "uninstantiation_error(s)"},
		{"write(nowhere, a)", "existence_error(stream,nowhere)"},
		{"open(b, read, S), close(S), catch(get_char(S, _), error(existence_error(X, S), _), true)", "[stream]"},
		{"open(b, read, S), catch(write(S, a), error(permission_error(X, stream, S), _), true), close(S)", "[output]"},
		{"open(b, write, S, [type(binary)]), write(S, é), close(S), read_file_to_codes(b, X, [type(binary)])", "[[233]]"},
	})
}

func TestStreamsAreSharedWithTheHost(t *testing.T) {
	t.Chdir(t.TempDir())
	bridgetest.Check(t, os.WriteFile("in", []byte("aébcd f(x). g.\n"), 0o600))
	f := bridgetest.Attach(t, chr.Config{}, `
		host_get(S, C) :- get_char(S, C).
		host_peek(S, C) :- peek_char(S, C).
		host_read(S, T) :- read(S, T).
		host_byte(S, B) :- get_byte(S, B).
		host_put_byte(S, B) :- put_byte(S, B).
		host_write(S, T) :- write(S, T).
		host_close(S) :- close(S).
		host_open(F, M, S, O) :- open(F, M, S, O).
		host_reread(S, C) :- stream_property(S, position(P)), get_char(S, _), set_stream_position(S, P), get_char(S, C).`, "")
	bridgetest.Expect(t, f.Answers, []bridgetest.Example{
		{`open(in, read, S), get_char(S, A), once(host_peek(S, B)), get_char(S, C), peek_char(S, D), once(host_get(S, E)),
		  once(host_peek(S, F)), character_count(S, N), read_string(S, 2, G), once(host_read(S, H)), read(S, I), close(S),
		  X = [A, B, C, D, E, F, N, G, H, I]`, `[[a,é,é,b,b,c,3,"cd",f(x),g]]`},
		{"open(in, read, _, [alias(a)]), get_char(a, _), host_reread(a, X), host_close(a), \\+ is_stream(a)", "[é]"},
		{"open(in, read, S, [type(binary)]), get_byte(S, _), host_byte(S, A), get_byte(S, B), close(S), X = A-B", "[195-169]"},
		{`open(out, write, _, [alias(o), encoding(iso_latin_1)]), write(o, a), host_write(o, é), write(o, c), host_close(o),
		  read_file_to_codes(out, X, [type(binary)])`, "[[97,233,99]]"},
		{"open(out, write, S, [type(binary)]), host_put_byte(S, 200), close(S), read_file_to_codes(out, X, [type(binary)])", "[[200]]"},
		{`open_string("s(1).", S), host_read(S, X), close(S)`, "[s(1)]"},

		{"host_open(in, read, S, []), get_char(S, A), host_peek(S, B), peek_char(S, C), host_get(S, D), close(S), X = [A, B, C, D]", "[[a,é,é,é]]"},
		{"host_open(in, read, _, [alias(h), type(binary)]), get_byte(h, _), peek_byte(h, X), stream_property(h, alias(h)), close(h)", "[195]"},
		{`host_open(new, write, S, []), write(S, a), host_write(S, b), write(S, c), host_close(S), read_file_to_string(new, X, [])`, `["abc"]`},
	})
}

func TestWrittenTextIsNeverLeftInABuffer(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, ending := range []string{"true", "fail", "throw(x)", "halt", "halt(3)", "member(_, [1, 2])", "repeat, fail"} {
		f := bridgetest.Attach(t, chr.Config{}, "", "")
		ctx, cancel := context.WithCancel(t.Context())
		bridgetest.Check(t, f.Register("written", func() {
			if ending == "repeat, fail" {
				cancel()
			}
		}))
		solutions, err := f.Query(ctx, "open(out, write, S), write(S, kept), written, "+ending+".")
		bridgetest.Check(t, err)
		solutions.Next()
		if text, err := os.ReadFile("out"); string(text) != "kept" {
			t.Errorf("after %s the file has %q, %v", ending, text, err)
		}
		solutions.Close()
		cancel()
	}
}

func TestAFullDiskIsReported(t *testing.T) {
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip("there is no /dev/full")
	}
	for _, ending := range []string{"close(S)", "true", "halt", "exists_file(other)"} {
		f := bridgetest.Attach(t, chr.Config{}, "", "")
		_, err := f.Run("open('/dev/full', write, S), write(S, lost), " + ending)
		if err == nil || !strings.Contains(err.Error(), "/dev/full: no space left") {
			t.Errorf("%s: got %v", ending, err)
		}
		_, err = f.Run("true")
		bridgetest.Check(t, err)
	}
}

func TestEachSystemHasItsOwnDirectory(t *testing.T) {
	t.Chdir(t.TempDir())
	bridgetest.Check(t, os.CopyFS(".", fstest.MapFS{"a.pl": {Data: []byte("p(top).")}, "sub/a.pl": {Data: []byte("q(sub).")}}))
	files := fstest.MapFS{"embedded/b.pl": {Data: []byte("r(embedded).")}}
	f, other := bridgetest.Attach(t, chr.Config{FS: files}, "", ""), bridgetest.Attach(t, chr.Config{}, "", "")
	bridgetest.Expect(t, f.Answers, []bridgetest.Example{
		{"expand_file_name('*/*', X)", "[['embedded/b.pl','sub/a.pl']]"},
		{"working_directory(_, embedded), consult(b), r(X), read_file_to_terms('b.pl', [r(X)], [])", "[embedded]"},
		{"working_directory(_, '../sub'), consult(a), q(X)", "[sub]"},
	})
	bridgetest.Check(t, f.Consult(t.Context(), "a.pl"))
	bridgetest.Expect(t, f.Answers, []bridgetest.Example{{"p(X) ; q(X)", "[top,sub]"}})
	bridgetest.Expect(t, other.Answers, []bridgetest.Example{{"expand_file_name('*', X)", "[['a.pl',sub]]"}})
	twin, err := f.Clone()
	bridgetest.Check(t, err)
	bridgetest.Check(t, twin.QuerySolution(t.Context(), "expand_file_name('*', ['a.pl']).").Err())
	if _, err := os.Stat("sub"); err != nil {
		t.Errorf("the process has moved: %v", err)
	}
}

func TestSandbox(t *testing.T) {
	t.Chdir(t.TempDir())
	bridgetest.Check(t, os.WriteFile("outside.pl", []byte("outside."), 0o600))
	files := fstest.MapFS{"dir/inside.pl": {Data: []byte("inside(1).")}}
	f := bridgetest.Attach(t, chr.Config{Sandbox: true, FS: files}, "peek(F) :- open(F, read, _).", "")
	bridgetest.Expect(t, f.Answers, []bridgetest.Example{
		{"open('./dir/inside.pl', read, S), read(S, X), close(S)", "[inside(1)]"},
		{"open('dir/inside.pl', read, _, [alias(in), type(binary)]), get_byte(in, X), close(in)", "[105]"},
		{"open('outside.pl', read, _)", "existence_error(source_sink,'outside.pl')"},
		{"peek('outside.pl')", "existence_error(source_sink,'outside.pl')"},
		{"open('../outside.pl', read, _)", "permission_error(open,source_sink,'../outside.pl')"},
		{"open('outside.pl', write, _)", "permission_error(open,source_sink,'outside.pl')"},
		{"member(X, ['outside.pl', 'dir/inside.pl', dir]), exists_file(X)", "['dir/inside.pl']"},
		{"member(X, ['..', '/', dir]), exists_directory(X)", "[dir]"},
		{"absolute_file_name('./dir/', X)", "[dir]"},
		{"delete_file('outside.pl')", "permission_error(delete,file,'outside.pl')"},
		{"open(new, append, _)", "permission_error(open,source_sink,new)"},
		{`member(X, [ make_directory(new), delete_directory(dir), rename_file('outside.pl', new), copy_file('dir/inside.pl', new),
		              link_file('outside.pl', new, symbolic), chmod('dir/inside.pl', +x), set_time_file(dir, _, [modified(now)]),
		              tmp_file(a, _), tmp_file_stream(text, _, _), directory_files('..', _) ]),
		  \+ catch((X, fail), error(permission_error(_, _, _), _), true)`, "[]"},
		{"member(P, ['*', '*/*', '../*', '/*', '~']), expand_file_name(P, X)", "[[dir],['dir/inside.pl'],[],[],[~]]"},
		{"expand_file_name('$PATH', X)", "existence_error(variable,'PATH')"},
		{"member(X, [read, write]), access_file('dir/inside.pl', X)", "[read]"},
		{"size_file('outside.pl', X)", "existence_error(file,'outside.pl')"},
		{"working_directory(Old, dir), absolute_file_name('inside.pl', F), working_directory(_, '../..'), exists_file(F), X = Old-F", "[(/)-'/dir/inside.pl']"},
		{"expand_file_name('../*', X)", "[['../dir']]"},
	})
	bridgetest.Expect(t, f.HostAnswers, []bridgetest.Example{{"consult('dir/inside'), inside(X)", "[1]"}})

	bare, err := chr.New(chr.Config{Sandbox: true})
	bridgetest.Check(t, err)
	twin, err := bare.Clone()
	bridgetest.Check(t, err)
	for _, system := range []*chr.System{f.System, bare, twin} {
		for _, text := range []string{":- consult(outside).", ":- include(outside).", ":- open('outside.pl', read, _).", ":- open(new, write, _)."} {
			if err := system.Host().Exec(text); err == nil || !strings.Contains(err.Error(), "source_sink") {
				t.Errorf("%s gave %v", text, err)
			}
		}
	}
	if left, err := os.ReadDir("."); err != nil || len(left) != 1 {
		t.Errorf("the directory holds %v, %v", left, err)
	}
}
