package output

import (
	"encoding/binary"
	"math"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/cgmjob/cgmjob/formats/internal/table"
)

const (
	parquetMagic = "PAR1"
	groupBytes   = 4 << 20 // of values wait in memory for their row group
)

// parquetEncoder lays out pages itself, and leaves their headers and the footer to parquet-go.
// A library's column writer copies each string three times, and compresses what cannot shrink.
type parquetEncoder struct {
	sink    *Sink
	columns []parquetColumn
	rows    int64 // of the coming row group
	footer  format.FileMetaData
	scratch pageScratch
}

// NewParquet writes plain pages, with Snappy where that pays. Dictionaries would hash every value,
// and most columns here have few repeats.
func NewParquet(sink *Sink, fields []Field) Encoder {
	e := &parquetEncoder{sink: sink, footer: format.FileMetaData{Version: 1, CreatedBy: "cgmjob version 1"}}
	e.footer.Schema = append(e.footer.Schema, format.SchemaElement{
		Name: "schema", RepetitionType: thrift.New(format.Required), NumChildren: thrift.New(int32(len(fields))),
	})
	for _, f := range fields {
		e.columns = append(e.columns, parquetColumn{Field: f})
		e.footer.Schema = append(e.footer.Schema, schemaOf(f))
		e.footer.ColumnOrders = append(e.footer.ColumnOrders, format.ColumnOrder{Value: &format.TypeDefinedOrder{}})
	}
	sink.put([]byte(parquetMagic))
	return e
}

var physicalTypes = map[table.Type]format.Type{
	table.Int: format.Int64, table.Float: format.Double, table.Bool: format.Boolean, table.String: format.ByteArray,
}

func schemaOf(f Field) format.SchemaElement {
	element := format.SchemaElement{Name: f.Name, Type: thrift.New(physicalTypes[f.Type]), RepetitionType: thrift.New(format.Required)}
	if f.Nullable {
		element.RepetitionType = thrift.New(format.Optional)
	}
	if f.Type == table.String {
		element.ConvertedType, element.LogicalType = thrift.New(deprecated.UTF8), format.LogicalType{Value: &format.StringType{}}
	}
	return element
}

func (e *parquetEncoder) Write(rows int, vectors []table.Vector) error {
	held := 0
	for c := range vectors {
		e.columns[c].add(rows, &vectors[c])
		held += len(e.columns[c].values) + len(e.columns[c].defined)
	}
	if e.rows += int64(rows); held < groupBytes {
		return nil
	}
	return e.writeGroup()
}

func (e *parquetEncoder) writeGroup() error {
	group := format.RowGroup{NumRows: e.rows, FileOffset: e.sink.written, Ordinal: int16(min(len(e.footer.RowGroups), math.MaxInt16))}
	for c := range e.columns {
		chunk, err := e.columns[c].writeChunk(e.sink, &e.scratch)
		if err != nil {
			return err
		}
		group.Columns = append(group.Columns, format.ColumnChunk{MetaData: chunk})
		group.TotalByteSize += chunk.TotalUncompressedSize
		group.TotalCompressedSize += chunk.TotalCompressedSize
	}
	e.footer.RowGroups, e.footer.NumRows, e.rows = append(e.footer.RowGroups, group), e.footer.NumRows+e.rows, 0
	return nil
}

func (e *parquetEncoder) Close() error {
	if e.rows > 0 {
		if err := e.writeGroup(); err != nil {
			return err
		}
	}
	footer, err := thrift.Marshal(new(thrift.CompactProtocol), &e.footer)
	if err != nil {
		return err
	}
	e.sink.put(append(binary.LittleEndian.AppendUint32(footer, uint32(len(footer))), parquetMagic...))
	return nil
}
