package snapshot

import (
	"path"
	"regexp"
	"strings"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/store"
)

// Path is a path as metadata records it. Hadoop writes file:/a, where others write file:///a.
type Path struct{ Scheme, Host, Name string }

var scheme = regexp.MustCompile(`^[a-zA-Z][a-zA-Z0-9+.-]*$`)

// ParsePath splits a path. It decodes nothing.
func ParsePath(text string) (p Path) {
	before, after, found := strings.Cut(text, ":/")
	if !found || !scheme.MatchString(before) {
		return Path{Name: text}
	}
	if rest, hasHost := strings.CutPrefix(after, "/"); hasHost {
		p.Host, after, _ = strings.Cut(rest, "/")
	}
	switch p.Scheme, p.Name = strings.ToLower(before), "/"+after; p.Scheme {
	case "s3a", "s3n":
		p.Scheme = "s3"
	case "gcs":
		p.Scheme = "gs"
	}
	return p
}

// Names reports whether a delete's path is that of the data file with a schema.Part.Name. A path below
// none of the table's homes is from before a move that left no record, so only its end can be compared.
func (p Path) Names(name string, homes []string) bool {
	whole, placed := path.Clean("/"+p.Name), false
	for _, home := range homes {
		rest, inside := strings.CutPrefix(whole, strings.TrimSuffix(path.Clean("/"+home), "/")+"/")
		if placed = placed || inside; inside && rest == name {
			return true
		}
	}
	return whole == "/"+name || !placed && strings.HasSuffix(whole, "/"+name)
}

// InBucket reports whether the path names a bucket that can be opened.
func (p Path) InBucket() bool { return p.Scheme == "s3" || p.Scheme == "gs" }

// From returns the location that the path names for a table at root. A bucket is reached with the
// root's parameters, which the metadata cannot change.
func (p Path) From(root store.Location) (store.Location, error) {
	at := root
	switch {
	case p.Scheme == "" && !strings.HasPrefix(p.Name, "/"):
		at.Path = path.Join("/", root.Path, p.Name)
	case p.Scheme == "", p.Scheme == "file" && root.Local():
		at.Path = path.Clean(p.Name)
	case p.InBucket() && !strings.ContainsAny(p.Host, "?#"):
		bucket, err := store.Parse(p.Scheme + "://" + p.Host)
		if err != nil {
			return at, err
		}
		if at.Bucket, at.Path = bucket.Bucket, path.Clean(p.Name); p.Scheme != root.Scheme {
			at.Scheme, at.Query = p.Scheme, ""
		}
	default:
		return at, fault.Inputf("the table at %s names the file %s://%s%s, on a store that cannot be reached from it", root, p.Scheme, p.Host, p.Name)
	}
	if !at.Local() {
		at.Path = strings.TrimPrefix(at.Path, "/")
	}
	return at, nil
}
