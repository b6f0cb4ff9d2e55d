package heap

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// cellWriters are the functions that write to their first argument.
var cellWriters = regexp.MustCompile(`^(copy|clear|slices\.(Sort|Reverse|Delete|Compact).*)$`)

// cellWrites returns the lines of a source file that write to Cells or to the result of
// a method Args, either directly or through a variable of the same function.
func cellWrites(t *testing.T, source []byte) (lines []int) {
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, "", source, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	views := map[string]bool{}
	var isView func(e ast.Expr) bool
	isView = func(e ast.Expr) bool {
		switch e := ast.Unparen(e).(type) {
		case *ast.Ident:
			return views[e.Name]
		case *ast.SelectorExpr:
			return e.Sel.Name == "Cells"
		case *ast.SliceExpr:
			return isView(e.X)
		case *ast.CallExpr:
			name := types.ExprString(e.Fun)
			return strings.HasSuffix(name, ".Args") && name != "term.Args" || strings.HasPrefix(name, "(*") && isView(e.Args[0])
		}
		return false
	}
	check := func(written ast.Expr) {
		index, isIndex := written.(*ast.IndexExpr)
		star, isStar := written.(*ast.StarExpr)
		if isIndex && isView(index.X) || isStar && isView(star.X) {
			lines = append(lines, positions.Position(written.Pos()).Line)
		}
	}
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncDecl:
			clear(views)
		case *ast.IncDecStmt:
			check(n.X)
		case *ast.CallExpr:
			if cellWriters.MatchString(types.ExprString(n.Fun)) {
				check(&ast.IndexExpr{X: n.Args[0]})
			}
		case *ast.AssignStmt:
			for i, left := range n.Lhs {
				if name, ok := left.(*ast.Ident); ok {
					views[name.Name] = len(n.Lhs) == len(n.Rhs) && isView(n.Rhs[i])
				}
				check(left)
			}
		}
		return true
	})
	return lines
}

func TestNoOtherPackageWritesCells(t *testing.T) {
	const sample = `package p
		func f() {
			h.Cells[1] |= 2
			cells := (*[2]Word)(m.Cells[a:])
			cells[0], x = 1, h.Cells[2]
			copy(m.Args(w), other)
			cells = h.Fresh(a, 2)
			cells[0] = 1
		}`
	if got := cellWrites(t, []byte(sample)); !slices.Equal(got, []int{3, 5, 6}) {
		t.Fatalf("the sample is found to write cells in the lines %v", got)
	}
	err := filepath.WalkDir("../../..", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") || filepath.Base(filepath.Dir(path)) == "heap" {
			return err
		}
		source, err := os.ReadFile(path)
		for _, line := range cellWrites(t, source) {
			t.Errorf("%s:%d: a cell is written without the operations of change.go", path, line)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
