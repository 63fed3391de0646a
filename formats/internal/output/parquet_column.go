package output

import (
	"encoding/binary"
	"slices"

	"github.com/parquet-go/parquet-go/format"
	"golang.org/x/sys/cpu"

	"github.com/cgmjob/cgmjob/formats/internal/table"
	"github.com/cgmjob/cgmjob/internal/raw"
)

const pageBytes = 128 << 10

// parquetColumn is a column of the coming row group. It encodes each page while that is in the cache.
type parquetColumn struct {
	Field
	writer *pageWriter
	// The coming page:
	values      []byte // in the plain encoding, but a boolean takes a byte
	defined     []byte // 0 or 1 for each row, if the column is nullable
	rows, nulls int
	// The chunk so far:
	chunk      pages
	dictionary dictionary
	bounds     bounds
}

func (c *parquetColumn) add(rows int, v *table.Vector) {
	for from := 0; from < rows; {
		to := from + 1
		if v.IsNull(from) {
			c.nulls, c.defined = c.nulls+1, append(c.defined, 0)
		} else {
			to = c.runEnd(v, from, rows)
			c.addValues(v, from, to)
		}
		if c.rows, from = c.rows+to-from, to; len(c.values) >= pageBytes {
			c.endPage()
		}
	}
}

func (c *parquetColumn) held() int { return c.chunk.stored.size + c.dictionary.held() + len(c.defined) }

// runEnd returns the end of a run of rows that holds no null, and one value or at most a page of them.
func (c *parquetColumn) runEnd(v *table.Vector, from, rows int) int {
	to := min(rows, from+(pageBytes-len(c.values)+7)/8)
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
		putWords(c.extend(8*(to-from)), raw.Cast[uint64](v.Ints[from:to]))
	case table.Float:
		putWords(c.extend(8*(to-from)), raw.Cast[uint64](v.Floats[from:to]))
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

func putWords(out []byte, words []uint64) {
	if !cpu.IsBigEndian {
		copy(out, raw.Bytes(words))
		return
	}
	for i, word := range words {
		binary.LittleEndian.PutUint64(out[8*i:], word)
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

func (c *parquetColumn) endPage() {
	w := c.writer
	header := format.DataPageHeader{
		NumValues: int32(c.rows), Encoding: format.Plain, DefinitionLevelEncoding: format.RLE, RepetitionLevelEncoding: format.RLE,
		Statistics: format.Statistics{NullCount: int64(c.nulls)},
	}
	values := c.values
	if c.Type != table.Bool && len(values) > 0 && c.dictionary.add(values, c.Type == table.String, &w.indices) {
		header.Encoding, values = format.RLEDictionary, w.packIndices()
	} else if c.bounds.add(values); c.Type == table.Bool {
		w.packed = appendBits(w.packed[:0], values)
		values = w.packed
	}
	if c.Nullable {
		w.plain = append(appendLevels(w.plain[:0], c.defined, c.nulls), values...)
		values = w.plain
	}
	c.chunk.add(w, header, values)
	c.values, c.defined, c.rows, c.nulls = c.values[:0], c.defined[:0], 0, 0
}

// writeChunk writes the column's pages, and empties it.
func (c *parquetColumn) writeChunk(sink *Sink) (format.ColumnMetaData, format.OffsetIndex) {
	if c.rows > 0 {
		c.endPage()
	}
	c.bounds.add(c.dictionary.plain)
	chunk, index := c.chunk.write(sink, c.writer, &c.dictionary)
	chunk.Type, chunk.PathInSchema = physicalTypes[c.Type], []string{c.Name}
	chunk.Statistics.MinValue, chunk.Statistics.MaxValue = c.bounds.encode()
	c.chunk, c.bounds = pages{}, bounds{kind: c.Type}
	c.dictionary.reset()
	return chunk, index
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
