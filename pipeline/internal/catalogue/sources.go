package catalogue

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/keyed"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/ingest"
	"github.com/cgmjob/cgmjob/pipeline/internal/opaque"
	"github.com/cgmjob/cgmjob/pipeline/internal/report"
	"github.com/cgmjob/cgmjob/pipeline/internal/spec"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

// Sources returns what a resolved spec reads, and the facts that the summaries of earlier results hold.
func Sources(ctx context.Context, stores *store.Stores, d job.Definition, s spec.Spec) (sources []ingest.Source, facts map[string]int64, err error) {
	settings, facts := job.Settings(opaque.Wrap(s)), map[string]int64{}
	wanted := d.Sources(settings)
	if err := checkSources(d, wanted); err != nil {
		return nil, nil, err
	}
	if err := checkKeyed(s, wanted[0]); err != nil {
		return nil, nil, err
	}
	for _, want := range wanted {
		source := ingest.Source{Name: want.From.Name, Request: request(s, want.Columns), SkipInvalid: s.SkipInvalid}
		switch want.From.Type {
		case job.EarlierResult:
			if !settings.Has(want.From) {
				continue
			}
			if source, err = earlierSource(ctx, stores, s, settings.Text(want.From), want, facts); err != nil {
				return nil, nil, fmt.Errorf("--%s: %w", want.From.Name, err)
			}
		case job.SideFile:
			source.URLs, source.Side = settings.Texts(want.From), true
			source.Request.Shape, source.Header = formats.Side, spec.Choice(s, spec.HeaderFlag(want.From.Name))
			chooseSideColumns(s, want.From, source.Request.Columns)
		default:
			source.Name, source.URLs, source.TableVersion = ingest.Main, s.Input, s.TableVersion
			r := &source.Request
			r.Where, r.Shape, r.SrcKind, r.DstKind, r.SeparateIDs = s.Where, want.Shape, s.SrcKind, s.DstKind, s.SeparateIDs
		}
		if len(want.SecondIDs) > 0 {
			source.Spaces, source.Request.Matrix = make([]int, len(want.Columns)), source.Name == ingest.Main
			for _, column := range want.SecondIDs {
				source.Spaces[column] = 1
			}
		}
		sources = append(sources, source)
	}
	return sources, facts, nil
}

// checkSources finds the mistakes in a definition that Register cannot see.
func checkSources(d job.Definition, wanted []job.Source) error {
	if len(wanted) == 0 || wanted[0].From.Name != "" {
		return fault.Permanentf("the first source of %s must be the main input", d.Name)
	}
	for i, want := range wanted {
		listed := slices.ContainsFunc(d.Flags, func(f job.Flag) bool {
			return f.Name == want.From.Name && (f.Type == job.EarlierResult || f.Type == job.SideFile && f.Columns == len(want.Columns))
		})
		if want.MinWeight.Name != "" && (i > 0 || len(want.Columns) <= weightColumn || want.Columns[weightColumn].Role != formats.Number) {
			return fault.Permanentf("source %d of %s has a MinWeight, so it must be the main input, with a number in its third column", i, d.Name)
		}
		if i > 0 && !listed || len(want.Columns) == 0 || len(want.Columns) > len(job.Record{}.Cells) && !isKeyed(want) {
			return fault.Permanentf("source %d of %s must have one to four columns, and come from one of its flags that has as many", i, d.Name)
		}
	}
	return nil
}

func isKeyed(source job.Source) bool {
	return source.Columns[len(source.Columns)-1].Role == keyed.Role
}

// checkKeyed refuses the common flags that a table of records with keys would pass over in silence.
func checkKeyed(s spec.Spec, main job.Source) error {
	switch {
	case !isKeyed(main):
	case s.Src != "" || s.Dst != "":
		return fault.Inputf("%s reads records, not edges: choose its columns with --id and --key, not --src and --dst", s.Job)
	case s.IDType == string(formats.String) && main.Columns[0].Role == keyed.Role:
		return fault.Inputf("--id-type string needs --id: without it, records are named by their row numbers")
	}
	return nil
}

// request asks a file for columns, with the user's choices and hints.
func request(s spec.Spec, columns []formats.Column) formats.Request {
	columns = slices.Clone(columns)
	for c, column := range columns {
		if column.Flag != "" && column.Choice == "" {
			columns[c].Choice = spec.Choice(s, strings.TrimPrefix(column.Flag, "--"))
		}
	}
	return formats.Request{
		Columns: columns, Format: s.InputFormat, Header: s.Header, Separator: s.Separator,
		Encoding: s.Encoding, Decimal: s.Decimal, IDType: formats.Type(s.IDType),
		Escape: s.Escape, Sheet: s.Sheet, Null: s.Null, AllowNulls: s.AllowNulls,
	}
}

func chooseSideColumns(s spec.Spec, side job.Flag, columns []formats.Column) {
	flag := spec.ColumnsFlag(side.Name, side.Columns)
	choices := strings.SplitN(spec.Choice(s, flag), ",", len(columns))
	for c := range columns {
		if columns[c].Flag = "--" + flag; c < len(choices) && choices[c] != "" {
			columns[c].Choice = choices[c]
		}
	}
}

// earlierSource reads a table of an earlier result, and adds that result's summary to the facts.
func earlierSource(ctx context.Context, stores *store.Stores, s spec.Spec, url string, want job.Source, facts map[string]int64) (source ingest.Source, err error) {
	source = ingest.Source{Name: want.From.Name, Request: formats.Request{Columns: want.Columns}}
	source.Request.Detail.Literal, source.Request.Detail.EmptyStrings = true, true
	if given := url; want.From.Series {
		if url, err = lastOfSeries(ctx, stores, given, s.Output); err != nil {
			return source, err
		} else if url == "" {
			source.Warning = fmt.Sprintf("--%s finds no earlier result at %s, so this run is taken to be the first", want.From.Name, given)
			return source, nil
		}
		source.Unversioned = url == s.Output
	}
	earlier, folder, err := report.OpenToReuse(ctx, stores, url, s.Job)
	if err != nil {
		return source, err
	}
	if want.Accept != nil {
		if err := want.Accept(earlier.Summary); err != nil {
			return source, fault.Inputf("%s: %w", url, err)
		}
	}
	source.Binary = earlier.Input.BinaryIDs
	source.HasKinds = len(earlier.Input.Detected) > 0 && earlier.Input.Detected[0].Kinds != nil
	if source.Request.Detail.Spreadsheet = earlier.OutputFormat == "spreadsheet"; source.Request.Detail.Spreadsheet || earlier.OutputFormat == "csv" {
		source.Request.Header, source.Request.Separator, source.Request.Encoding = "yes", ",", "utf-8"
	}
	for key, value := range earlier.Summary {
		if figure, ok := value.(int64); ok {
			facts[want.From.Name+"."+key] = figure
		} else if value == true {
			facts[want.From.Name+"."+key] = 1
		}
	}
	source.URLs = report.URLs(earlier.Tables[want.Table], folder)
	return source, nil
}
