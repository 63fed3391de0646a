package compat

import (
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"
)

// releasedLeaks were published by d8778a7, and so must stay.
var releasedLeaks = []string{"partition.NewWork", "partition.Receipt"}

// A program cannot name an internal type that has no public alias, and yet could hold us to its form.
func TestNoPublicNameExposesAnInternalType(t *testing.T) {
	var objects []types.Object
	aliased := map[string]bool{}
	for _, p := range load(t, token.NewFileSet(), "../../../..") {
		for _, name := range slices.DeleteFunc(p.Scope().Names(), func(name string) bool { return !token.IsExported(name) }) {
			object := p.Scope().Lookup(name)
			for alias, ok := object.Type().(*types.Alias); ok; alias, ok = alias.Rhs().(*types.Alias) {
				aliased[qualified.FindString(alias.Rhs().String())] = true
			}
			objects = append(objects, object)
		}
	}
	for _, object := range objects {
		name, exposed := object.Pkg().Name()+"."+object.Name(), object.Type().String()
		if _, isType := object.(*types.TypeName); isType {
			exposed = strings.Join(members(object.Type(), strings.Clone), "\n")
		}
		for _, other := range qualified.FindAllString(exposed, -1) {
			if strings.Contains(other, "/internal/") && !aliased[other] && !slices.Contains(releasedLeaks, name) {
				t.Errorf("%s exposes %s", name, other)
			}
		}
	}
}
