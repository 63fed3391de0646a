package formats_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/parquet-go/parquet-go"
	"github.com/twmb/avro"
	"github.com/twmb/avro/ocf"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/keyed"
)

// keyedBy asks for an id, unless its name is empty, and for keys.
func keyedBy(id string, keys ...string) (r formats.Request) {
	if id != "" {
		r.Columns = append(r.Columns, formats.Column{Role: formats.ID, Flag: "--id", Choice: id})
	}
	for _, name := range keys {
		r.Columns = append(r.Columns, formats.Column{Role: keyed.Role, Flag: "--key", Choice: name})
	}
	return r
}

func keyCell[T any](values []T) string {
	var texts []string
	for _, v := range values {
		texts = append(texts, fmt.Sprint(v))
	}
	if texts == nil {
		return "null"
	}
	return "'" + strings.Join(texts, "\xff") + "'"
}

func messageRecords(rows []message) []*object {
	schema := avro.MustParse(`{"type":"record","name":"M","fields":[{"name":"id","type":"long"},
		{"name":"hops","type":{"type":"array","items":{"type":"record","name":"H","fields":[{"name":"to","type":["null","string"]}]}}},
		{"name":"bare","type":{"type":"array","items":"long"}},
		{"name":"threads","type":{"type":"array","items":{"type":"array","items":"long"}}}]}`)
	var lines, blocks bytes.Buffer
	w := must(ocf.NewWriter(&blocks, schema, ocf.WithBlockBytes(500)))
	for _, m := range rows {
		check(json.NewEncoder(&lines).Encode(m))
		hops := []any{}
		for _, h := range m.Hops {
			hops = append(hops, map[string]any{"to": h.To})
		}
		check(w.Encode(map[string]any{"id": m.ID, "hops": hops, "bare": append([]int64{}, m.Bare...), "threads": append([][]int64{}, m.Threads...)}))
	}
	check(w.Close())
	return []*object{file("messages.jsonl", lines.Bytes()), file("messages.avro", blocks.Bytes())}
}

func TestListsOfKeysLeaveEachRowWhole(t *testing.T) {
	rows := messages(rand.New(rand.NewPCG(8, 1)), 300)
	var want []string
	for _, m := range rows {
		var hops []string
		var threads []int64
		for k, h := range m.Hops {
			if threads = append(threads, m.Threads[k]...); h.To != nil {
				hops = append(hops, *h.To)
			}
		}
		want = append(want, fmt.Sprint(m.ID, " ", keyCell(hops), " ", keyCell(m.Bare), " ", keyCell(threads)))
	}
	for _, o := range append(messageFiles(rows), messageRecords(rows)...) {
		r := keyedBy("id", "hops.to", "bare", "threads")
		job{request: r}.expect(t, o, want)
		filtered(r, "id >= 69 AND id < 200").expect(t, o, want[69:200])
		filtered(r, "bare = 1").refuses(t, o, "--where", "list")
		job{request: keyedBy("bare", "id")}.refuses(t, o, `"bare" is a list`, "--id")
		job{request: keyedBy("id", "nowhere")}.refuses(t, o, `"nowhere"`, "--key")
	}
}

func TestKeysOfEveryTypeAreSpelledAlike(t *testing.T) {
	key := keyedBy("", "b")
	for _, c := range []struct {
		node   parquet.Node
		values []any
		want   string
	}{
		{parquet.Int(32), []any{int32(-7), nil}, "'-7' / null"},
		{parquet.Uint(64), []any{uint64(math.MaxUint64)}, "'18446744073709551615'"},
		{parquet.Leaf(parquet.DoubleType), []any{7.0, 1.5, math.NaN(), math.Copysign(0, -1)}, "'7' / '1.5' / null / '0'"},
		{parquet.Leaf(parquet.FloatType), []any{float32(0.1)}, "'0.1'"},
		{parquet.Decimal(2, 9, parquet.Int32Type), []any{int32(700), int32(150), int32(1000), int32(0)}, "'7' / '1.5' / '10' / '0'"},
		{parquet.Date(), []any{int32(1)}, "'1970-01-02'"},
		{parquet.Timestamp(parquet.Millisecond), []any{int64(1500)}, "'1970-01-01 00:00:01.5'"},
		{parquet.String(), []any{"007", "", "NULL"}, "'007' / '' / 'NULL'"},
		{parquet.Leaf(parquet.ByteArrayType), []any{[]byte("ab"), []byte{0xab}}, "'ab' / '\xfeab'"},
	} {
		job{request: key}.expect(t, parquetColumn(parquet.Optional(c.node), c.values), rowsOf(c.want))
	}
	lines := `{"b": 7.0}{"b": "7"}{"b": 1.50}{"b": 15e-1}{"b": 12345678901234567890123}{"b": NaN}{"b": [null]}{"b": true}{}`
	job{request: key}.expect(t, file("a.jsonl", strings.ReplaceAll(lines, "}{", "}\n{")),
		rowsOf("'7' / '7' / '1.5' / '1.5' / '12345678901234567890123' / null / null / 'true' / null"))
}

func TestABadKeyNamesItsRow(t *testing.T) {
	lists := []string{`{"a": 1, "b": [1.5]}`, `{"a": 2, "b": [2, 9007199254740994.0, 3]}`, `{"a": 3, "b": [4]}`}
	for _, o := range []*object{
		file("a.jsonl", strings.Join(lists, "\n")),
		arrowOf(lists, arrow.Field{Name: "a", Type: arrow.PrimitiveTypes.Int64}, arrow.Field{Name: "b", Type: arrow.ListOf(arrow.PrimitiveTypes.Float64)}),
	} {
		job{request: keyedBy("a", "b")}.refuses(t, o, "row 1 ", `"b"`, "too large to be exact")
		job{request: keyedBy("a", "b"), skip: true}.expect(t, o, rowsOf("1 '1.5' / invalid / 3 '4'"))
		filtered(keyedBy("a", "b"), "a <> 2").expect(t, o, rowsOf("1 '1.5' / 3 '4'"))
	}
	late := strings.Repeat(`{"a": 1, "b": 1}`+"\n", 5000) + `{"a": [1, 2], "b": 1}`
	job{request: keyedBy("a", "b")}.refuses(t, file("a.jsonl", late), "row 5000 ", `"a" is a list`)
}

func TestNullKeys(t *testing.T) {
	r := keyedBy("", "b", "c")
	r.Null = []string{"0", "none@example.com", ""}
	job{request: r}.expect(t, file("a.jsonl", `{"b": [0, 5, 0, 6], "c": ""}`+"\n"+`{"b": [0], "c": ["none@example.com", "x"]}`), rowsOf("'5\xff6' null / null 'x'"))
	job{request: keyedBy("", "b", "c")}.expect(t, file("a.csv", "b,c\n1,NA\nNA,x\n,\\N\n2,\n"), rowsOf("'1' 'NA' / null 'x' / null null / '2' null"))
}

func TestHeadersAboveKeys(t *testing.T) {
	people := file("a.csv", "name,email\nAnn,a@example.com\n")
	job{request: keyedBy("", "emial")}.refuses(t, people, `"emial"`, `"email"`)
	job{request: keyedBy("", "2")}.refuses(t, people, "--header")
	job{request: keyedBy("1", "2")}.expect(t, file("a.csv", "1,a@example.com\n"), rowsOf("1 'a@example.com'"))
	job{request: keyedBy("", "1")}.refuses(t, file("a.gr", "p sp 2 1\na 1 2 1\n"), "table of records")
}
