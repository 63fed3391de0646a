package formats

import (
	"cmp"
	"context"
	"fmt"

	"github.com/cgmjob/cgmjob/formats/internal/text"
	"github.com/cgmjob/cgmjob/internal/fault"
)

// Inspect finds a file's format and the requested columns, usually in one or two range reads.
// Where the file could be read in two ways it fails, and names the flag that settles it.
func Inspect(ctx context.Context, obj Object, req Request) (Layout, error) {
	h, err := parseHints(req)
	if err != nil {
		return Layout{}, fault.Mark(fault.BadInput, err)
	}
	in := &inspection{request: req, hints: h, columns: columnsToFind(ctx, obj, req)}
	if in.options, err = optionsOf(obj, req); err != nil {
		return Layout{}, fault.Mark(fault.BadInput, err)
	}
	err = visit(ctx, obj, func(v *visitor) error {
		in.file = v.file
		if err := in.run(); err != nil {
			return err
		}
		return in.settle()
	})
	if err != nil {
		return Layout{}, err
	}
	in.keepPaths()
	return in.layout, nil
}

func (in *inspection) run() error {
	if part := in.options.Part; part != nil && part.Table != nil {
		return in.inspectPart(part)
	}
	f := formatNamed(in.hints.format)
	if in.file.Size == 0 {
		if named := formatByExtension(in.file.Name); f == nil && named != nil && named.isBinary() {
			f = named
		}
		in.layout = Layout{Format: cmp.Or(f, &delimitedFormat).name(), Empty: true}
		return nil
	}
	f, err := in.recognise(f)
	if err != nil {
		return err
	}
	if in.columns[0].Keyed && !f.isBinary() && f != &delimitedFormat && f != &jsonFormat {
		return fmt.Errorf("it is a graph in the format %s, and this job needs a table of records; if it is delimited text, use --input-format text", f.name())
	}
	in.layout.Format, in.layout.Extent = f.name(), in.file.Size
	return in.inspectAs(f)
}

// recognise settles the format, unless the user has, and takes the sample of a text file.
func (in *inspection) recognise(f *format) (_ *format, err error) {
	if f == nil {
		if f, err = detectBinary(in.file); err != nil {
			return nil, err
		}
	}
	if f != nil && f.isBinary() {
		return f, nil
	}
	in.sample, err = text.TakeSample(in.file, in.hints.encoding, refuseForeign)
	if err != nil {
		return nil, err
	}
	in.layout.Encoding, in.layout.Detail.Form = in.sample.Encoding, in.sample.Form
	if f == nil {
		f, err = detectText(in.sample.Text, cmp.Or(in.sample.Member.Name, in.file.Name))
		if in.request.Detail.Literal && f != &matrixMarketFormat && f != &dimacsFormat && f != &metisFormat {
			f = &delimitedFormat // the first release knew no other text
		} else if err != nil {
			return nil, err
		}
	}
	if in.sample.Unended && !f.longLines {
		return nil, text.ErrLongLine
	} else if in.sample.Illegible != nil && !f.labelled {
		return nil, in.sample.Illegible
	}
	return f, nil
}
