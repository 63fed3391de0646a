package compat

import (
	"archive/zip"
	"bytes"
	"flag"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"
)

const module = "github.com/cgmjob/cgmjob"

var record = flag.String("release", "", "record the API of the checkout at `NAME=FOLDER`, as testdata/NAME.zip")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func isPublic(p *types.Package) bool {
	return p.Name() != "main" && !strings.Contains(p.Path()+"/", "/internal/")
}

func load(t *testing.T, fset *token.FileSet, folder string, flags ...string) (public []*types.Package) {
	config := &packages.Config{Dir: folder, Fset: fset, Mode: packages.NeedName | packages.NeedTypes, BuildFlags: flags}
	for _, p := range must(packages.Load(config, "./...")) {
		if len(p.Errors) > 0 {
			t.Fatal(p.Errors)
		}
		if isPublic(p.Types) {
			public = append(public, p.Types)
		}
	}
	return public
}

func TestRecordTheAPI(t *testing.T) {
	name, folder, given := strings.Cut(*record, "=")
	if !given {
		t.Skip("needs -release")
	}
	var export bytes.Buffer
	fset, archive := token.NewFileSet(), zip.NewWriter(&export)
	for _, p := range load(t, fset, folder, "-trimpath") {
		if err := gcexportdata.Write(must(archive.Create(p.Path())), fset, p); err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join("testdata", name+".zip"), export.Bytes(), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestTheAPIOfEveryReleaseStands(t *testing.T) {
	now, exports := load(t, token.NewFileSet(), "../../../.."), must(filepath.Glob("testdata/*.zip"))
	if len(exports) == 0 {
		t.Fatal("no release is recorded")
	}
	for _, path := range exports {
		for _, broken := range breaks(readExport(path), now) {
			t.Errorf("%s: %s", path, broken)
		}
	}
}

func readExport(path string) (public []*types.Package) {
	content, fset, imports := must(os.ReadFile(path)), token.NewFileSet(), map[string]*types.Package{}
	for _, file := range must(zip.NewReader(bytes.NewReader(content), int64(len(content)))).File {
		public = append(public, must(gcexportdata.Read(must(file.Open()), fset, imports, file.Name)))
	}
	return public
}

// breaks lists what apidiff finds incompatible, less the types that only moved behind an alias.
// It does not look inside those, so they are compared here.
func breaks(old, now []*types.Package) (found []string) {
	moved := map[string]string{}
	var aliases [][2]types.Type
	for _, was := range old {
		at := slices.IndexFunc(now, func(p *types.Package) bool { return p.Path() == was.Path() })
		for _, name := range was.Scope().Names() {
			if at < 0 || !token.IsExported(name) {
				continue
			}
			if alias, ok := now[at].Scope().Lookup(name).(*types.TypeName); ok && alias.IsAlias() {
				moved[types.Unalias(alias.Type()).String()] = was.Path() + "." + name
				moved[types.Unalias(was.Scope().Lookup(name).Type()).String()] = was.Path() + "." + name // It may have been an alias then too.
				aliases = append(aliases, [2]types.Type{was.Scope().Lookup(name).Type(), alias.Type()})
			}
		}
	}
	spell := func(text string) string {
		return qualified.ReplaceAllStringFunc(text, func(name string) string {
			if public, ok := moved[name]; ok {
				return public
			}
			return name
		})
	}
	for _, pair := range aliases {
		has := members(pair[1], spell)
		for _, member := range members(pair[0], spell) {
			if !slices.Contains(has, member) {
				found = append(found, pair[0].String()+" lost "+member)
			}
		}
	}
	for _, change := range apidiff.ModuleChanges(&apidiff.Module{Path: module, Packages: old}, &apidiff.Module{Path: module, Packages: now}).Changes {
		if !change.Compatible && !onlyMoved(change.Message, moved, spell) && !strings.HasPrefix(change.Message, raisedStamp) {
			found = append(found, change.Message)
		}
	}
	return found
}

// raisedStamp is the one constant whose purpose is to change.
const raisedStamp = "./pipeline.PlanVersion: value changed"

var (
	qualified = regexp.MustCompile(regexp.QuoteMeta(module) + `[\w/]*\.\w+`)
	changed   = regexp.MustCompile(`: changed from (.*) to (.*)$`)
)

func onlyMoved(message string, moved map[string]string, spell func(string) string) bool {
	sides := changed.FindStringSubmatch(message)
	if sides == nil {
		return false
	}
	// Apidiff leaves out the path of the package that it is comparing.
	from, to := spell(sides[1]), spell(sides[2])
	involved := false
	for _, public := range moved {
		bare := public[strings.LastIndex(public, ".")+1:]
		from, to = strings.ReplaceAll(from, public, bare), strings.ReplaceAll(to, public, bare)
		involved = involved || strings.Contains(to, bare)
	}
	return involved && from == to
}

// members describes all that a program can do with a type: its fields with their JSON keys, its methods, and ==.
func members(t types.Type, spell func(string) string) (all []string) {
	if types.Comparable(t) {
		all = append(all, "==")
	}
	if s, ok := t.Underlying().(*types.Struct); ok {
		for i := range s.NumFields() {
			if field := s.Field(i); field.Exported() {
				all = append(all, spell(field.Name()+" "+field.Type().String()+" "+s.Tag(i)))
			}
		}
	} else {
		all = append(all, spell(t.Underlying().String()))
	}
	for receiver, of := range map[string]types.Type{"": t, "*": types.NewPointer(t)} {
		for method := range types.NewMethodSet(of).Methods() {
			if method.Obj().Exported() {
				all = append(all, spell(receiver+method.Obj().Name()+" "+method.Type().String()))
			}
		}
	}
	return all
}
