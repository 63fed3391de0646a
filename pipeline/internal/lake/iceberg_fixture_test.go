package lake_test

import (
	"bytes"
	"fmt"
	"maps"

	"github.com/twmb/avro"
	"github.com/twmb/avro/ocf"
)

// home is where the test's Iceberg tables claim to lie.
const home = "s3a://warehouse/db/edges"

func (t table) putAvro(name, schema string, rows ...object) {
	var out bytes.Buffer
	w, err := ocf.NewWriter(&out, avro.MustParse(schema), ocf.WithBlockCount(1))
	t.check(err)
	for _, row := range rows {
		t.check(w.Encode(row))
	}
	t.check(w.Close())
	t.put(name, out.Bytes())
}

func record(name string, fields ...any) object {
	list := []object{}
	for i := 0; i < len(fields); i += 2 {
		list = append(list, object{"name": fields[i], "type": []any{"null", fields[i+1]}, "default": nil})
	}
	return object{"type": "record", "name": name, "fields": list}
}

func statistics(name, kind string) object {
	return object{"type": "array", "items": record(name, "key", "int", "value", kind)}
}

// manifest is its files, and what they inherit. Spec 0 is unpartitioned, and spec 1 is by day.
type manifest struct {
	spec, sequence int
	files          []object
}

func listedFile(name string, content, rows int, more object) object {
	f := object{"content": content, "file_path": home + "/" + name, "file_format": "PARQUET", "record_count": rows, "partition": object{}}
	maps.Copy(f, more)
	return f
}

func onDay(day int) object { return object{"partition": object{"day": day}} }

func icebergColumns(fields ...any) (list []object) {
	for i := 0; i < len(fields); i += 3 {
		list = append(list, object{"id": fields[i], "name": fields[i+1], "type": fields[i+2]})
	}
	return list
}

// snapshot writes version n of the metadata, whose one snapshot has that id. A file's "status" and
// "sequence_number" go into its entry.
func (t table) snapshot(n int, changes object, manifests ...manifest) {
	var list []object
	for i, m := range manifests {
		partition := record("partition")
		if content := m.files[0]["content"]; m.spec > 0 && content == 0 {
			partition = record("partition", "day", object{"type": "int", "logicalType": "date"})
		} else if m.spec > 0 {
			partition = record("partition", "day", "int") // as another writer has it
		}
		var entries []object
		live := 0
		for _, f := range m.files {
			entry := object{"status": 1, "data_file": f, "sequence_number": f["sequence_number"]}
			if status, given := f["status"]; given {
				entry["status"] = status
			}
			if entries = append(entries, entry); entry["status"] != 2 {
				live++
			}
		}
		name := fmt.Sprintf("metadata/%d-m%d.avro", n, i)
		t.putAvro(name, toJSON(record("entry", "status", "int", "sequence_number", "long", "data_file", record("file",
			"content", "int", "file_path", "string", "file_format", "string", "partition", partition, "record_count", "long",
			"null_value_counts", statistics("nulls", "long"), "lower_bounds", statistics("lower", "bytes"), "upper_bounds", statistics("upper", "bytes"),
			"equality_ids", object{"type": "array", "items": "int"}, "key_metadata", "bytes",
			"referenced_data_file", "string", "content_offset", "long", "content_size_in_bytes", "long"))), entries...)
		list = append(list, object{
			"manifest_path": home + "/" + name, "partition_spec_id": m.spec, "content": min(m.files[0]["content"].(int), 1),
			"sequence_number": m.sequence, "added_files_count": live,
		})
	}
	name := fmt.Sprintf("metadata/snap-%d.avro", n)
	t.putAvro(name, toJSON(record("manifest", "manifest_path", "string", "partition_spec_id", "int", "content", "int",
		"sequence_number", "long", "added_files_count", "int")), list...)
	metadata := object{
		"format-version": 3, "location": home + "/", "current-schema-id": 1, "current-snapshot-id": n, "last-updated-ms": n,
		"schemas": []object{
			{"type": "struct", "schema-id": 0, "fields": icebergColumns(1, "id", "int", 2, "word", "string", 3, "day", "date")},
			{"type": "struct", "schema-id": 1, "fields": icebergColumns(1, "word", "long", 3, "day", "date")},
		},
		"partition-specs": []object{{"spec-id": 0}, {"spec-id": 1, "fields": []object{{"source-id": 3, "transform": "identity"}}}},
		"snapshots":       []object{{"snapshot-id": n, "manifest-list": home + "/" + name, "schema-id": 0, "summary": object{"total-data-files": "1"}}},
	}
	maps.Copy(metadata, changes)
	t.put(fmt.Sprintf("metadata/v%d.metadata.json", n), []byte(toJSON(metadata)))
}

type dataRow struct {
	ID   int32   `parquet:"id,id(1)"`
	Word *string `parquet:"word,id(2)"`
}

// data writes the ids 0 to 5, whose words are "even" and null in turn.
func (t table) data(name string, more object) object {
	var rows []dataRow
	for id := range int32(6) {
		rows = append(rows, dataRow{id, []*string{new("even"), nil}[id%2]})
	}
	putParquet(t, name, rows...)
	return listedFile(name, 0, len(rows), more)
}

type position struct {
	Path string `parquet:"file_path"`
	Row  int64  `parquet:"pos"`
}

func (t table) positions(name string, more object, rows ...position) object {
	putParquet(t, name, rows...)
	return listedFile(name, 1, len(rows), more)
}

func keys[T any](t table, name string, ids []int, more object, rows ...T) object {
	putParquet(t, name, rows...)
	f := listedFile(name, 2, len(rows), more)
	f["equality_ids"] = ids
	return f
}
