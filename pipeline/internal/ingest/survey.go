package ingest

import (
	"context"
	"slices"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/store"
)

// Main is the name of the source that --input gives.
const Main = "input"

// Vertices is the name of the source that also takes the vertices that graph files declare.
const Vertices = "vertices"

// Source is one of a job's inputs. The first is the main one, and decides the ids' types.
type Source struct {
	Name    string
	URLs    []string
	Request formats.Request
	// Spaces says which of the two sets of ids each column holds. By default all hold the first.
	Spaces      []int
	SkipInvalid bool
	// Side files often come from another tool than the main input. So the hints about format,
	// separator and header apply to one only if it cannot be understood without them.
	Side bool
	// TableVersion is --table-version. Pinned, which only the first source has, outranks it, and fixes the
	// tables of every source at the versions that a job read.
	TableVersion string
	Pinned       []TableVersion
	// Header is a side file's own hint, which always applies.
	Header string
	// HasKinds says that the source is an earlier result whose ids have kinds.
	HasKinds bool
	// Binary is Inputs.Binary of the job that wrote the source, if it is an earlier result.
	Binary [2]string
	// Warning is about how the source was found.
	Warning string
	// Unversioned keeps the files out of the input's version, so that a job which replaces them is finished once it has.
	Unversioned bool
	// firstRelease lists the files that the first release did. See Literally.
	firstRelease bool
}

// Surveyed is a source whose files have been inspected. Its size does not depend on their number.
type Surveyed struct {
	Name        string
	Files       fileList
	Request     formats.Request
	Spaces      []int
	SkipInvalid bool
	Binary      [2]string `json:",omitzero"`
	// Types are the narrowest that the files allow so far, or empty if no file has a say.
	Types []formats.Type
	// Direct says that every file knows how many rows it gives, and can be read in ranges. Rows is then exact.
	Direct bool
	Rows   int64
	Work   int64 // see file.work
	Found  Found
	Tables []TableVersion `json:",omitempty"`
	// DeclaresKinds says that an id might occur under two kinds, which were not asked for.
	DeclaresKinds bool `json:",omitempty"`
	// MayBeBinary says that some ids may be bytes that are not text.
	MayBeBinary bool `json:",omitempty"`
}

// Found describes what was detected in a source.
type Found struct {
	Files int
	Bytes int64
	// SkippedFiles are those that --where ruled out whole, which Files and Bytes leave out. SkippedGroups
	// are the row groups of the ones among them that it took a footer to rule out.
	SkippedFiles  int   `json:",omitempty"`
	SkippedGroups int64 `json:",omitempty"`
	// Layouts are the first that differ in more than size.
	Layouts []Exemplar
}

// Exemplar is the layout of a file, and of so many in all.
type Exemplar struct {
	formats.Layout
	File  string
	Files int
}

// Survey is a job's sources, inspected.
type Survey struct {
	Sources []Surveyed
	// Warnings are those that the starts of the files give.
	Warnings []string
	// lists are the files as they are stored.
	lists map[fileList][]byte
	files map[fileList][]file
}

// Survey inspects every file. It writes nothing.
func (l Listing) Survey(ctx context.Context, stores *store.Stores) (Survey, error) {
	survey := Survey{Warnings: slices.Clone(l.warnings), lists: map[fileList][]byte{}, files: map[fileList][]file{}}
	for i, source := range l.sources {
		files := l.files[i]
		source.Request.Matrix = slices.Contains(source.Spaces, 1)
		if i > 0 && len(files) > 0 {
			source.Request.Detail.Main = mainLayout(survey.Sources[0], slices.Max(append([]int{0}, source.Spaces...)))
		}
		if err := inspect(ctx, stores, source, files); err != nil {
			return survey, err
		}
		readPointedKeysAlike(source.Request, files)
		warnings, err := checkOneTable(source, files)
		if err != nil {
			return survey, err
		}
		if source.Warning != "" {
			warnings = append(warnings, source.Warning)
		}
		if main := source.Request.Detail.Main; source.HasKinds && main != nil && main.Chosen.Choice.Kinds == nil {
			warnings = append(warnings, "the ids of --"+source.Name+" have kinds, and the input's have none; pass --separate-ids or --src-kind as that job did")
		}
		if len(files) > 0 && !source.Request.Detail.Literal && !slices.ContainsFunc(files, func(f file) bool { return f.Size > 0 || f.standIn }) {
			warnings = append(warnings, files[0].Location.String()+andMore(len(files)-1)+": it has 0 bytes, as a failed export leaves, so --"+source.Name+" has no rows")
		}
		survey.Warnings = slices.Concat(survey.Warnings, takeWarnings(files), warnings)
		if source.Name == Vertices {
			files = append(files, declaredVertices(l.files[0], source.Request.Matrix)...)
		}
		content, err := encodeList(files)
		if err != nil {
			return survey, err
		}
		name := nameList(content)
		survey.lists[name], survey.files[name] = content, files
		survey.Sources = append(survey.Sources, summarise(source, files, name))
		survey.Sources[i].Tables, survey.Sources[i].Binary = l.tables[i], source.Binary
		survey.Sources[i].Found.SkippedFiles += l.skipped[i]
		if err := survey.Sources[i].doubtLinks(ctx, stores, files); err != nil {
			return survey, err
		}
	}
	return survey, nil
}

// Save writes the lists of files where tasks look for them.
func (s Survey) Save(ctx context.Context, work store.Folder) error {
	for name, content := range s.lists {
		if err := work.Put(ctx, string(name), content, store.Scratch); err != nil {
			return err
		}
	}
	return nil
}

const layoutsReported = 32

func summarise(source Source, files []file, list fileList) Surveyed {
	columns := len(source.Request.Columns)
	s := Surveyed{
		Name: source.Name, Files: list, Request: source.Request, SkipInvalid: source.SkipInvalid,
		Spaces: make([]int, columns), Types: make([]formats.Type, columns), Direct: true, DeclaresKinds: declaresKinds(files),
	}
	copy(s.Spaces, source.Spaces)
	// If the filter leaves no row, the files that it rules out still give the result its types.
	allEmpty := !slices.ContainsFunc(files, func(f file) bool { return !f.Layout.Empty })
	for _, f := range files {
		groups := f.Layout.Chosen.Selection.RuledOut
		if s.Work += f.work(); groups > 0 {
			s.Found.SkippedFiles, s.Found.SkippedGroups = s.Found.SkippedFiles+1, s.Found.SkippedGroups+groups
		} else if !f.standIn {
			s.Found.Files, s.Found.Bytes = s.Found.Files+1, s.Found.Bytes+f.Size
		}
		if !f.Layout.Empty {
			s.Direct, s.Rows = s.Direct && f.rowsKnown() && f.Layout.Splittable, s.Rows+f.Layout.Extent
		} else if !allEmpty || groups == 0 {
			continue
		}
		s.MayBeBinary = s.MayBeBinary || !source.Request.Detail.Literal && f.Layout.MayHoldBinary()
		for c, found := range f.Layout.Columns {
			s.Types[c] = wider(s.Types[c], found.Type)
		}
		if !f.declared {
			s.Found.note(f)
		}
	}
	return s
}

func (found *Found) note(f file) {
	at := slices.IndexFunc(found.Layouts, func(l Exemplar) bool {
		return l.Format == f.Layout.Format && l.Separator == f.Layout.Separator && l.Encoding == f.Layout.Encoding &&
			l.Header == f.Layout.Header && slices.Equal(l.Columns, f.Layout.Columns)
	})
	if at >= 0 {
		found.Layouts[at].Files++
	} else if len(found.Layouts) < layoutsReported {
		found.Layouts = append(found.Layouts, Exemplar{f.Layout.whole(), f.Location.String(), 1})
	}
}

func wider(a, b formats.Type) formats.Type {
	if a == "" || a == formats.Int && b != "" {
		return b
	}
	return a
}
