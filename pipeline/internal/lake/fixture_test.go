package lake_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/RoaringBitmap/roaring/v2/roaring64"
	"github.com/parquet-go/parquet-go"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake"
)

// table is a folder in which a test writes out a table, file by file.
type table struct {
	testing.TB
	root    string
	stores  *store.Stores
	options lake.Options
}

func newTable(t testing.TB) table {
	return table{TB: t, root: filepath.Join(t.TempDir(), "table"), stores: new(store.Stores)}
}

func (t table) at(version string) table {
	t.options.Version = version
	return t
}

func (t table) check(err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (t table) put(name string, content []byte) {
	t.check(os.MkdirAll(filepath.Dir(filepath.Join(t.root, name)), 0o777))
	t.check(os.WriteFile(filepath.Join(t.root, name), content, 0o666))
}

func (t table) get(name string) []byte {
	content, err := os.ReadFile(filepath.Join(t.root, name))
	t.check(err)
	return content
}

func (t table) remove(name string) { t.check(os.Remove(filepath.Join(t.root, name))) }

func putParquet[T any](t table, name string, rows ...T) {
	var out bytes.Buffer
	t.check(parquet.Write(&out, rows))
	t.put(name, out.Bytes())
}

type object = map[string]any

func toJSON(value any) string {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return string(text)
}

// bitmap is the body of a deletion vector, and framed the form in which files hold it.
func bitmap(rows ...uint64) []byte {
	portable, _ := roaring64.BitmapOf(rows...).ToBytes()
	return append([]byte{0xd1, 0xd3, 0x39, 0x64}, portable...)
}

func framed(body []byte) []byte {
	return binary.BigEndian.AppendUint32(append(binary.BigEndian.AppendUint32(nil, uint32(len(body))), body...), crc32.ChecksumIEEE(body))
}

type dataFile struct {
	path string
	size int64
}

func (f dataFile) Name() string { return f.path }
func (f dataFile) Size() int64  { return f.size }

func (f dataFile) OpenRange(_ context.Context, offset, length int64) (io.ReadCloser, error) {
	content, err := os.ReadFile(f.path)
	return io.NopCloser(io.NewSectionReader(bytes.NewReader(content), offset, length)), err
}

func (t table) open() (*lake.Snapshot, error) {
	folder, err := t.stores.OpenURL(t.Context(), t.root)
	t.check(err)
	found, err := lake.Find(t.Context(), folder)
	if t.check(err); found == nil {
		t.Fatal("no table was found")
	}
	s, err := found.Open(t.Context(), t.stores, folder.Location, t.options)
	if err == nil {
		err = s.Measure(t.Context(), t.stores)
	}
	return s, err
}

// describe spells each live file as NAME, then its constants, then -ROW for each deleted row.
func (t table) describe() (string, error) {
	s, err := t.open()
	if err != nil {
		return "", err
	}
	var files []string
	for _, f := range s.Files {
		text := strings.TrimPrefix(f.Location.Path, t.root+"/")
		for _, c := range f.Part.Constants {
			text += " " + c.Column + "=" + map[bool]string{false: c.Text, true: "null"}[c.Null]
		}
		// Two tasks share the file.
		for _, span := range [][2]int64{{0, 2}, {2, max(f.Part.Rows, 2)}} {
			mark, err := lake.Deleted(t.Context(), t.stores, dataFile{f.Location.Path, f.Size}, f.Part, span[0], span[1], 0)
			if err != nil {
				return "", err
			}
			marks := make([]bool, span[1]-span[0])
			if mark != nil {
				mark(span[0], marks)
			}
			for row, deleted := range marks {
				if deleted {
					text += fmt.Sprint(" -", span[0]+int64(row))
				}
			}
		}
		files = append(files, text)
	}
	return strings.Join(files, ", "), nil
}

func (t table) expect(want string) {
	t.Helper()
	if got, err := t.describe(); err != nil || got != want {
		t.Fatalf("the table is %q (%v), want %q", got, err, want)
	}
}

func (t table) refuses(phrase string) {
	t.Helper()
	if got, err := t.describe(); fault.KindOf(err) != fault.BadInput || !strings.Contains(err.Error(), phrase) {
		t.Fatalf("the table is %q (%v), want a refusal with %q", got, err, phrase)
	}
}

// expectBounds compares the first file's bounds.
func (t table) expectBounds(want ...string) {
	t.Helper()
	t.options.Bounded = func(string) bool { return true }
	s, err := t.open()
	t.check(err)
	var got []string
	for _, b := range s.Files[0].Part.Bounds {
		text := b.Column
		for _, known := range []struct {
			is   bool
			text string
		}{{b.HasMin, "from " + b.Min}, {b.HasMax, "to " + b.Max}, {b.NoNulls, "never null"}, {b.AllNull, "always null"}} {
			if known.is {
				text += " " + known.text
			}
		}
		got = append(got, text)
	}
	if toJSON(got) != toJSON(want) {
		t.Errorf("the bounds are\n%q, want\n%q", got, want)
	}
}
