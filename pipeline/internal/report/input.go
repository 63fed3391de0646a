package report

import (
	"cmp"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/pipeline/internal/ingest"
)

// rules is today's InputReport.Rules.
const rules = 1

// ReadLiterally reports whether a result's input was read as the Literal of a formats.Request's Detail says.
func ReadLiterally(r *Report) bool { return r.Input.Rules == 0 }

// DescribeInput says what the main input holds, and how the files of all the sources were understood.
func DescribeInput(sources []ingest.Surveyed, rows int64, idType formats.Type, version string) InputReport {
	main := sources[0].Found
	in := InputReport{Files: main.Files, Bytes: main.Bytes, Rows: rows, IDType: string(idType), Detected: []Detected{}, Version: version, Rules: rules}
	in.SkippedFiles, in.SkippedRowGroups, in.Tables = main.SkippedFiles, main.SkippedGroups, describeTables(sources)
	for _, source := range sources {
		for _, l := range source.Found.Layouts {
			found := Detected{
				Format: l.Format, Separator: l.Separator, Encoding: l.Encoding, Header: l.Header, Sheet: l.Sheet,
				Columns: ingest.ColumnNames(l.Layout), Source: source.Name, File: l.File, Files: l.Files,
			}
			for _, kind := range l.Chosen.Choice.Kinds {
				found.Kinds = append(found.Kinds, cmp.Or(kind.Name, kind.Column))
			}
			in.Detected = append(in.Detected, found)
		}
	}
	return in
}
