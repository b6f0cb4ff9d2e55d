package bridge_test

import (
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/chr/internal/bridge/bridgetest"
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
		{"open(b, append, S, [type(binary)]), catch(write(S, a), error(permission_error(output, X, S), _), true), close(S)", "[binary_stream]"},
		{"open(b, read, S, [type(binary)]), catch(get_char(S, _), error(permission_error(input, X, S), _), true), close(S)", "[binary_stream]"},
	})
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
