package formats_test

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/deprecated"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/schema"
)

func TestValuesKeepTheirMeaning(t *testing.T) {
	wide := func(digits string) any {
		n, _ := new(big.Int).SetString(digits, 10)
		return [16]byte(n.FillBytes(make([]byte, 16)))
	}
	numeric, single := parquet.Decimal(9, 38, parquet.FixedLenByteArrayType(16)), parquet.Leaf(parquet.FloatType)
	literal := anID
	literal.Detail.Literal = true
	for name, c := range map[string]struct {
		request       formats.Request
		node          parquet.Node
		values        []any
		want, refusal string
	}{
		"whole decimals": {anID, numeric, []any{wide("7000000000"), wide("9223372036854775807000000000")}, "7 / 9223372036854775807", ""},
		"a fraction":     {anID, numeric, []any{wide("9223372036854775807000000001")}, "", "9223372036854775807.000000001 / whole"},
		"small decimals": {anID, parquet.Decimal(2, 9, parquet.Int32Type), []any{int32(-700)}, "-7", ""},
		"whole float32":  {anID, single, []any{float32(1 - 1<<24)}, "-16777215", ""},
		"large float32":  {anID, single, []any{float32(-1 << 24)}, "", "2^24"},
		"as it once was": {literal, single, []any{float32(1 << 30)}, "1073741824", ""},
		"dates":          {aNumber, parquet.Date(), []any{int32(-1), int32(2)}, "-86400000000 / 172800000000", ""},
		"milliseconds":   {aNumber, parquet.Timestamp(parquet.Millisecond), []any{int64(-1500), int64(math.MaxInt64)}, "-1500000 / 9223372036853807000", ""},
		"nanoseconds":    {aNumber, parquet.Timestamp(parquet.Nanosecond), []any{int64(-1500)}, "-2", ""},
		"int96":          {aNumber, parquet.Leaf(parquet.Int96Type), []any{deprecated.Int96{5000, 0, 2_440_589}}, "86400000005", ""},
		"dates in text":  {aNumber, parquet.String(), []any{"1970-01-02"}, "8.64e+10f", ""},
		"time of day":    {aNumber, parquet.Time(parquet.Microsecond), nil, "", "time of day"},
	} {
		t.Run(name, func(t *testing.T) {
			if o := parquetColumn(c.node, c.values); c.refusal == "" {
				job{request: c.request}.expect(t, o, rowsOf(c.want))
			} else {
				job{request: c.request}.refuses(t, o, rowsOf(c.refusal)...)
			}
		})
	}
	for _, kind := range []arrow.DataType{
		arrow.FixedWidthTypes.Date32, arrow.FixedWidthTypes.Date64, arrow.FixedWidthTypes.Timestamp_s, arrow.FixedWidthTypes.Timestamp_ns,
	} {
		job{request: aNumber}.expect(t, arrowColumn(false, kind, [][]string{{`"1970-01-02"`, "null"}}), rowsOf("86400000000 / null"))
	}
	job{request: anID}.expect(t, arrowColumn(false, &arrow.Decimal128Type{Precision: 38, Scale: 18}, [][]string{{`"-300"`}}), rowsOf("-300"))
}

func TestWholeNumbersAreExactOrRefused(t *testing.T) {
	whole := job{request: request(aNumber.Columns[0]), types: []formats.Type{formats.Int}}
	whole.request.Columns[0].Whole = true
	double, single := parquet.Leaf(parquet.DoubleType), parquet.Leaf(parquet.FloatType)
	whole.expect(t, parquetColumn(double, []any{-7.0, float64(1<<53 - 1)}), rowsOf("-7 / 9007199254740991"))
	whole.expect(t, parquetColumn(parquet.Decimal(2, 9, parquet.Int32Type), []any{int32(-700)}), rowsOf("-7"))
	whole.expect(t, parquetColumn(parquet.String(), []any{"9007199254740993", "1.5e1", "-0.0"}), rowsOf("9007199254740993 / 15 / 0"))
	whole.refuses(t, parquetColumn(double, []any{1.0, 0.5}), "row 1", "not a whole number")
	whole.refuses(t, parquetColumn(double, []any{float64(1 << 53)}), "lost its last digits")
	whole.refuses(t, parquetColumn(single, []any{float32(1 << 24)}), "lost its last digits")
	whole.refuses(t, parquetColumn(parquet.String(), []any{"1e-400"}), "not a 64-bit integer")
	whole.refuses(t, parquetColumn(parquet.Date(), []any{int32(2)}), "dates")
}

func TestDatesInTextAreWeights(t *testing.T) {
	const rows = "1,2,1970-01-02\n2,3,1970-01-01T01:00:00.5+01:00\n"
	for _, header := range []string{"", "src,dst,day\n"} {
		job{request: weighted}.expect(t, file("dated.csv", header+rows), rowsOf("1 2 86400000000 / 2 3 500000"))
	}
	job{request: weighted}.refuses(t, file("mangled.csv", "src,dst,weight\n1,2,3\n2,3,2026-03-01\n"), "row 1", "not a number")
}

func TestBinaryIDs(t *testing.T) {
	o := parquetColumn(parquet.Leaf(parquet.ByteArrayType), []any{[]byte("a"), []byte{0xff, 0}})
	layout := must(formats.Inspect(t.Context(), o, anID))
	read := func(how string) ([]string, error) {
		return job{}.readSplits(t, o, layout, formats.Query{Request: anID, Types: []formats.Type{formats.String}, Binary: []string{how}}, nil, false)
	}
	if _, err := read(schema.AsTextIfValid); !errors.As(err, new(*formats.Widen)) {
		t.Errorf("as text, they give %v", err)
	}
	if rows, err := read(schema.AsHex); fmt.Sprint(rows, err) != "['61' 'ff00'] <nil>" {
		t.Errorf("as hex, they give %v and %v", rows, err)
	}
}

// Pages of 7 MB are above what the smallest budget holds.
func TestHugePagesAreStreamed(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 7))
	var values []any
	var want []string
	for i := range 30_000 {
		id := strings.Repeat(fmt.Sprint(random.IntN(1000)), random.IntN(200))
		if values, want = append(values, id), append(want, "'"+id+"'"); i%9 == 0 {
			values[i], want[i] = nil, "null"
		}
	}
	text := parquet.Optional(parquet.Encoded(parquet.String(), &parquet.Plain))
	for i, codec := range []compress.Codec{&parquet.Uncompressed, &parquet.Snappy, &parquet.Lz4Raw, &parquet.Zstd, &parquet.Gzip, &parquet.Brotli} {
		o := parquetColumn(text, values, parquet.Compression(codec), parquet.PageBufferSize(1<<30), parquet.DataPageVersion(1+i%2))
		m := &member{o, schema.Access{Memory: 1 << 20}}
		if codec == &parquet.Snappy { // This writer's copies reach further back than a stream remembers.
			m.access.Memory = memoryNamed(t, m)
		}
		m.expect(t, anID, strings.Join(want, " / "))
		if o.data[len(o.data)/2] ^= 1; i < 3 {
			if _, err := m.read(t, anID); fault.KindOf(err) != fault.BadInput {
				t.Errorf("%s: a flipped bit gives %v", codec, err)
			}
		}
	}
}

func TestHugePagesStayInTheBudget(t *testing.T) {
	const rows = 1_500_000
	o := parquetChain(rows, parquet.PageBufferSize(1<<30))
	m := &member{o, schema.Access{Memory: 1 << 20}}
	layout, q := must(formats.Inspect(t.Context(), m, edges)), formats.Query{Request: edges, Types: []formats.Type{formats.Int, formats.Int}}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	next := int64(rows / 3)
	check(formats.Read(t.Context(), m, layout, formats.Split{From: next, To: rows}, q, func(b *formats.Batch) error {
		for row := 0; row < b.Rows && b.Columns[0].Ints[row] == next && b.Columns[1].Ints[row] == next+1; row++ {
			next++
		}
		return nil
	}))
	if runtime.ReadMemStats(&after); next != rows || after.TotalAlloc-before.TotalAlloc > 12<<20 {
		t.Errorf("two pages of 12 MB were right up to row %d, and took %d bytes", next, after.TotalAlloc-before.TotalAlloc)
	}
}

func TestAPageThatMustBeHeldNamesTheMemoryThatItNeeds(t *testing.T) {
	values := make([]any, 300)
	for i := range values {
		values[i] = strings.Repeat(fmt.Sprint(1000+i), 10_000)
	}
	o := parquetColumn(parquet.Encoded(parquet.String(), &parquet.RLEDictionary), values, parquet.Compression(&parquet.Snappy))
	m := &member{o, schema.Access{Memory: 1 << 20}}
	m.access.Memory = memoryNamed(t, m)
	if _, err := m.read(t, anID); err != nil {
		t.Errorf("with the memory that it named: %v", err)
	}
}

// memoryNamed expects a refusal that more memory would mend.
func memoryNamed(t *testing.T, m *member) (bytes int64) {
	t.Helper()
	_, err := m.read(t, anID)
	_, advice, _ := strings.Cut(fmt.Sprint(err), "--memory ")
	if _, scanErr := fmt.Sscanf(advice, "%dMiB", &bytes); scanErr != nil || fault.InData(err) {
		t.Fatalf("got %v, and want the memory that it needs", err)
	}
	return bytes << 20
}
