package delta

import (
	"bytes"
	"errors"
	"io"

	"github.com/parquet-go/parquet-go"

	"github.com/cgmjob/cgmjob/pipeline/internal/lake/snapshot"
)

const (
	wholeFile    = 4 << 20 // is fetched in one request
	columnBuffer = 1 << 20
)

// rows walks some columns of a checkpoint together. Writers nest lists and maps under different
// names, so it finds their leaves by position.
type rows struct {
	file   *parquet.File
	leaves []*leaf
}

func openRows(source *snapshot.Source) (*rows, error) {
	size, err := source.Size()
	if err != nil {
		return nil, err
	}
	in, buffer := io.ReaderAt(io.NewSectionReader(source, 0, size)), columnBuffer
	if size <= wholeFile {
		content := make([]byte, size)
		if _, err := source.ReadAt(content, 0); err != nil {
			return nil, err
		}
		in, buffer = bytes.NewReader(content), 4<<10
	}
	file, err := parquet.OpenFile(in, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true), parquet.ReadBufferSize(buffer))
	return &rows{file: file}, err
}

func (r *rows) has(name string) bool { return r.file.Root().Column(name) != nil }

// below returns the leaves under a field, in order.
func (r *rows) below(path ...string) (leaves []*parquet.Column) {
	column := r.file.Root()
	for _, name := range path {
		if column = column.Column(name); column == nil {
			return nil
		}
	}
	for len(column.Columns()) == 1 {
		column = column.Columns()[0]
	}
	if column.Leaf() {
		return []*parquet.Column{column}
	}
	return column.Columns()
}

func (r *rows) follow(column *parquet.Column) *leaf {
	l := &leaf{pages: column.Pages()}
	r.leaves = append(r.leaves, l)
	return l
}

// leaf follows a value or a list. One that the file lacks is always null.
func (r *rows) leaf(path ...string) *leaf {
	if found := r.below(path...); len(found) == 1 {
		return r.follow(found[0])
	}
	return &leaf{}
}

// pairs follows a map of strings.
func (r *rows) pairs(path ...string) func() map[string]string {
	keys, values := &leaf{}, &leaf{}
	if found := r.below(path...); len(found) == 2 {
		keys, values = r.follow(found[0]), r.follow(found[1])
	}
	return func() map[string]string {
		pairs := map[string]string{}
		for i, key := range keys.row {
			if !key.IsNull() {
				pairs[string(key.ByteArray())] = string(values.row[i].ByteArray())
			}
		}
		return pairs
	}
}

func (r *rows) each(use func() error) error {
	for range r.file.NumRows() {
		for _, l := range r.leaves {
			if err := l.advance(); err != nil {
				return err
			}
		}
		if err := use(); err != nil {
			return err
		}
	}
	for _, l := range r.leaves {
		if len(l.ahead) > 0 {
			return errors.New("it holds more rows than its footer declares")
		}
	}
	return nil
}

func (r *rows) close() {
	for _, l := range r.leaves {
		parquet.Release(l.page)
		_ = l.pages.Close()
	}
}

// leaf is a column, at one row.
type leaf struct {
	pages  parquet.Pages
	page   parquet.Page
	values parquet.ValueReader
	buffer [256]parquet.Value
	ahead  []parquet.Value
	row    []parquet.Value
}

func (l *leaf) advance() error {
	for l.row = l.row[:0]; ; l.row, l.ahead = append(l.row, l.ahead[0]), l.ahead[1:] {
		if err := l.fill(); errors.Is(err, io.EOF) && len(l.row) > 0 {
			return nil
		} else if err != nil {
			return err
		}
		if len(l.row) > 0 && l.ahead[0].RepetitionLevel() == 0 {
			return nil
		}
	}
}

func (l *leaf) fill() error {
	for len(l.ahead) == 0 {
		if l.values != nil {
			n, err := l.values.ReadValues(l.buffer[:])
			if l.ahead = l.buffer[:n]; n > 0 {
				return nil
			} else if err != nil && !errors.Is(err, io.EOF) {
				return err
			}
		}
		for i, value := range l.row {
			l.row[i] = value.Clone() // Its page is about to be reused.
		}
		parquet.Release(l.page)
		l.page, l.values = nil, nil
		page, err := l.pages.ReadPage()
		if err != nil {
			return err
		}
		l.page, l.values = page, page.Values()
	}
	return nil
}

func (l *leaf) present() bool { return len(l.row) > 0 && !l.row[0].IsNull() }

func (l *leaf) text() string {
	if !l.present() {
		return ""
	}
	return string(l.row[0].ByteArray())
}

func (l *leaf) int() int64 {
	if !l.present() {
		return 0
	}
	return l.row[0].Int64()
}

func (l *leaf) list() (texts []string) {
	for _, value := range l.row {
		if !value.IsNull() {
			texts = append(texts, string(value.ByteArray()))
		}
	}
	return texts
}
