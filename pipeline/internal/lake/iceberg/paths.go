package iceberg

import (
	"path"
	"strings"
	"unicode/utf8"

	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/snapshot"
)

// paths finds a table's files where they lie now. Iceberg records whole URLs, so those of a table
// that was copied still name the original.
type paths struct {
	root  store.Location
	homes []snapshot.Path // the places that root stands for
}

// newPaths takes the table's recorded location as its home. If the manifest list lies elsewhere, the
// table either keeps its metadata apart from its data, or was moved before and has a second home.
func newPaths(root store.Location, location, manifestList string) paths {
	p := paths{root: root, homes: []snapshot.Path{cleaned(location)}}
	list := cleaned(manifestList)
	if _, inside := p.below(manifestList); inside {
		return p
	}
	folder := path.Dir(list.Name)
	list.Name = path.Dir(folder)
	if at, err := list.From(root); err == nil && at == root && list.Name != "." {
		return paths{root: root}
	}
	if path.Base(folder) == Folder {
		p.homes = append(p.homes, list)
	}
	return p
}

func cleaned(text string) snapshot.Path {
	p := snapshot.ParsePath(text)
	p.Name = path.Clean(p.Name)
	return p
}

// below returns the part of a path that follows the table's home. Writers disagree on the scheme and
// the host, so those count only where they name two buckets.
func (p paths) below(text string) (string, bool) {
	file := cleaned(text)
	for _, home := range p.homes {
		rest, inside := strings.CutPrefix(file.Name, strings.TrimSuffix(home.Name, "/")+"/")
		if inside && (!file.InBucket() || !home.InBucket() || file.Host == home.Host) {
			return rest, true
		}
	}
	return "", false
}

func (p paths) locate(text string) (store.Location, error) {
	if rest, inside := p.below(text); inside {
		return p.root.Join(rest), nil
	}
	return snapshot.ParsePath(text).From(p.root)
}

// name is a data file's schema.Part.Name.
func (p paths) name(text string) string {
	if rest, inside := p.below(text); inside {
		return rest
	}
	return strings.TrimPrefix(cleaned(text).Name, "/")
}

// between turns bounds on paths into bounds on names, if both start with the same spelling of a home.
func (p paths) between(low, high string) (first, last string) {
	first, _ = p.below(low)
	last, _ = p.below(high)
	prefix, clean := strings.CutSuffix(low, first)
	if first == "" || last == "" || !clean || high != prefix+last {
		return "", ""
	}
	return first, last + string(utf8.MaxRune) // in case it was cut short, and not rounded up
}
