package output

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/klauspost/compress/s2"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/cgmjob/cgmjob/formats/internal/table"
)

const (
	pageBytes = 128 << 10
	// probeBytes from each end of a chunk are compressed to see whether the rest is worth it.
	probeBytes = 16 << 10
)

// parquetColumn is a column of the coming row group.
type parquetColumn struct {
	Field
	values    []byte // in the plain encoding, but a boolean takes a byte
	defined   []byte // 0 or 1 for each row, if the column is nullable
	pageEnds  []pageMark
	end       pageMark
	low, high int64 // of the integers
}

// pageMark counts what comes before a place in a chunk.
type pageMark struct{ rows, nulls, bytes int }

// pageScratch is the memory that a file's columns use in turn.
type pageScratch struct{ plain, compressed []byte }

func (c *parquetColumn) add(rows int, v *table.Vector) {
	if c.end.rows == 0 {
		c.low, c.high = math.MaxInt64, math.MinInt64
	}
	for from := 0; from < rows; {
		to := from + 1
		if v.IsNull(from) {
			c.end.nulls, c.defined = c.end.nulls+1, append(c.defined, 0)
		} else {
			to = c.runEnd(v, from, rows)
			c.addValues(v, from, to)
		}
		c.end.rows, c.end.bytes, from = c.end.rows+to-from, len(c.values), to
		if c.end.bytes-c.pageStart().bytes >= pageBytes {
			c.pageEnds = append(c.pageEnds, c.end)
		}
	}
}

func (c *parquetColumn) pageStart() pageMark {
	if len(c.pageEnds) == 0 {
		return pageMark{}
	}
	return c.pageEnds[len(c.pageEnds)-1]
}

// runEnd returns the end of a run of rows that holds no null, and one value or at most a page of them.
func (c *parquetColumn) runEnd(v *table.Vector, from, rows int) int {
	to := min(rows, from+pageBytes/8)
	if v.Null != nil {
		if null := slices.Index(v.Null[from:to], true); null >= 0 {
			to = from + null
		}
	}
	for c.Type == table.String && to > from+1 && v.Starts[to]-v.Starts[from] > pageBytes {
		to = (from + to) / 2
	}
	return to
}

func (c *parquetColumn) addValues(v *table.Vector, from, to int) {
	if c.Nullable {
		for range to - from {
			c.defined = append(c.defined, 1)
		}
	}
	switch c.Type {
	case table.Int:
		out, low, high := c.extend(8*(to-from)), c.low, c.high
		for i, x := range v.Ints[from:to] {
			binary.LittleEndian.PutUint64(out[8*i:], uint64(x))
			low, high = min(low, x), max(high, x)
		}
		c.low, c.high = low, high
	case table.Float:
		out := c.extend(8 * (to - from))
		for i, x := range v.Floats[from:to] {
			binary.LittleEndian.PutUint64(out[8*i:], math.Float64bits(x))
		}
	case table.Bool:
		out := c.extend(to - from)
		for i, x := range v.Ints[from:to] {
			out[i] = byte(min(uint64(x), 1))
		}
	default:
		out := c.extend(4*(to-from) + int(v.Starts[to]-v.Starts[from]))
		for row := from; row < to; row++ {
			text := v.At(row)
			binary.LittleEndian.PutUint32(out, uint32(len(text)))
			out = out[4+copy(out[4:], text):]
		}
	}
}

// extend returns so many more bytes of values.
func (c *parquetColumn) extend(size int) []byte {
	start := len(c.values)
	if start+size > cap(c.values) {
		c.values = slices.Grow(c.values, max(size, start))
	}
	c.values = c.values[:start+size]
	return c.values[start:]
}

// writeChunk writes the column's pages, and empties it.
func (c *parquetColumn) writeChunk(sink *Sink, scratch *pageScratch) (format.ColumnMetaData, error) {
	chunk := format.ColumnMetaData{
		Type: physicalTypes[c.Type], Encoding: []format.Encoding{format.Plain, format.RLE}, PathInSchema: []string{c.Name},
		NumValues: int64(c.end.rows), DataPageOffset: sink.written, Statistics: format.Statistics{NullCount: int64(c.end.nulls)},
	}
	if c.Type == table.Int && c.low <= c.high {
		chunk.Statistics.MinValue = binary.LittleEndian.AppendUint64(nil, uint64(c.low))
		chunk.Statistics.MaxValue = binary.LittleEndian.AppendUint64(nil, uint64(c.high))
	}
	if scratch.shrinks(c.values) {
		chunk.Codec = format.Snappy
	}
	if c.pageStart() != c.end {
		c.pageEnds = append(c.pageEnds, c.end)
	}
	var start pageMark
	for _, end := range c.pageEnds {
		plain := c.page(start, end, scratch)
		stored := plain
		if chunk.Codec == format.Snappy {
			stored = scratch.compress(plain)
		}
		header, err := pageHeader(end.rows-start.rows, end.nulls-start.nulls, len(plain), len(stored))
		if err != nil {
			return chunk, err
		}
		sink.put(header)
		sink.put(stored)
		chunk.TotalUncompressedSize, start = chunk.TotalUncompressedSize+int64(len(header)+len(plain)), end
	}
	chunk.TotalCompressedSize = sink.written - chunk.DataPageOffset
	c.values, c.defined, c.pageEnds, c.end = c.values[:0], c.defined[:0], c.pageEnds[:0], pageMark{}
	return chunk, nil
}

// page returns a page before compression: its definition levels, if any, then its values.
func (c *parquetColumn) page(start, end pageMark, scratch *pageScratch) []byte {
	values, page := c.values[start.bytes:end.bytes], scratch.plain[:0]
	if c.Nullable {
		page = appendLevels(page, c.defined[start.rows:end.rows], end.nulls-start.nulls)
	}
	switch {
	case c.Type == table.Bool:
		scratch.plain = appendBits(page, values)
	case c.Nullable:
		scratch.plain = append(page, values...)
	default:
		return values
	}
	return scratch.plain
}

// appendLevels appends the levels' length and then one run: repeated if they are equal, else bit-packed.
func appendLevels(page, levels []byte, nulls int) []byte {
	at := len(page)
	page = append(page, 0, 0, 0, 0)
	if nulls == 0 || nulls == len(levels) {
		page = append(binary.AppendUvarint(page, uint64(len(levels))<<1), levels[0])
	} else {
		page = appendBits(binary.AppendUvarint(page, uint64(len(levels)+7)/8<<1|1), levels)
	}
	binary.LittleEndian.PutUint32(page[at:], uint32(len(page)-at-4))
	return page
}

// appendBits packs bytes of 0 or 1, the first into the lowest bit.
func appendBits(page, bits []byte) []byte {
	for group := range slices.Chunk(bits, 8) {
		var packed byte
		for i, bit := range group {
			packed |= bit << i
		}
		page = append(page, packed)
	}
	return page
}

func pageHeader(rows, nulls, plain, stored int) ([]byte, error) {
	return thrift.Marshal(new(thrift.CompactProtocol), &format.PageHeader{
		Type: format.DataPage, UncompressedPageSize: int32(plain), CompressedPageSize: int32(stored),
		DataPageHeader: thrift.New(format.DataPageHeader{
			NumValues: int32(rows), Encoding: format.Plain, DefinitionLevelEncoding: format.RLE, RepetitionLevelEncoding: format.RLE,
			Statistics: format.Statistics{NullCount: int64(nulls)},
		}),
	})
}

func (s *pageScratch) compress(plain []byte) []byte {
	s.compressed = s2.EncodeSnappy(s.compressed[:cap(s.compressed)], plain)
	return s.compressed
}

// shrinks reports whether Snappy saves a quarter at either end of the values. Random ids gain less,
// and would cost time to write and again to read.
func (s *pageScratch) shrinks(values []byte) bool {
	size := min(len(values), probeBytes)
	return 4*len(s.compress(values[:size])) <= 3*size || 4*len(s.compress(values[len(values)-size:])) <= 3*size
}
