package lake_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

type idKey struct {
	ID int64 `parquet:"any name,id(1)"`
}

func TestIcebergPositionDeletes(test *testing.T) {
	t := newTable(test)
	const elsewhere = "hdfs://node:8020/db/edges/"
	bounded := onDay(1)
	bounded["lower_bounds"] = []object{{"key": 2147483546, "value": []byte(elsewhere + "a")}}
	bounded["upper_bounds"] = []object{{"key": 2147483546, "value": []byte(elsewhere + "x/a")}}
	vector := framed(bitmap(3, 4))
	t.put("vectors.puffin", slices.Concat([]byte("PFA1"), vector))
	replaced := t.data("replaced", onDay(1))
	replaced["status"] = 2
	t.snapshot(1, nil,
		manifest{1, 2, []object{t.data("a", onDay(1)), t.data("x/a", onDay(1)), t.data("b", onDay(2)), replaced}},
		manifest{1, 2, []object{t.positions("same commit", bounded, position{elsewhere + "a", 0}, position{elsewhere + "a", 5}, position{elsewhere + "x/a", 1})}},
		manifest{1, 1, []object{t.positions("too early", onDay(1), position{home + "/a", 2})}},
		manifest{1, 3, []object{listedFile("vectors.puffin", 1, 2, object{
			"partition": object{"day": 2}, "file_format": "puffin", "referenced_data_file": home + "/b", "content_offset": 4, "content_size_in_bytes": len(vector),
		})}},
	)
	t.expect("a day=1970-01-02 -0 -5, b day=1970-01-03 -3 -4, x/a day=1970-01-02 -1")
	putParquet(t, "same commit", position{elsewhere + "a", 0})
	t.refuses("holds 1 deletes")
	t.remove("same commit")
	t.refuses("same commit is missing")
}

func TestIcebergBoundsOnPathsThatWereCutShort(test *testing.T) {
	t := newTable(test)
	cut := []object{{"key": 2147483546, "value": []byte(home + "/00")}}
	t.snapshot(1, nil, manifest{0, 1, []object{t.data("001.parquet", nil)}},
		manifest{0, 2, []object{t.positions("p", object{"lower_bounds": cut, "upper_bounds": cut}, position{home + "/001.parquet", 3})}})
	t.expect("001.parquet -3")
}

func TestIcebergFallsBackOnItsMainBranch(test *testing.T) {
	t := newTable(test)
	t.snapshot(1, object{"current-snapshot-id": -1, "refs": object{"main": object{"snapshot-id": 1}}}, manifest{0, 1, []object{t.data("a", nil)}})
	t.expect("a")
}

func TestIcebergEqualityDeletes(test *testing.T) {
	type wordKey struct {
		Word *string `parquet:"word,id(2)"`
	}
	type dayKey struct {
		ID  int32 `parquet:"id,id(1)"`
		Day int32 `parquet:"day,date,id(3)"`
	}
	t := newTable(test)
	kept := t.data("old", onDay(1))
	kept["status"], kept["sequence_number"] = 0, 1
	// More keys than one pass takes, the ones that matter at either end.
	many := []idKey{{0}}
	for id := range int64(70_000) {
		many = append(many, idKey{-1 - id})
	}
	t.snapshot(1, nil,
		manifest{1, 3, []object{kept, t.data("new", onDay(1)), t.data("other", onDay(2))}},
		manifest{1, 3, []object{keys(t, "spares its commit", []int{1}, onDay(1), append(many, idKey{2})...)}},
		manifest{1, 4, []object{keys(t, "nulls of a dropped column", []int{2}, onDay(2), wordKey{nil}, wordKey{new("")})}},
		manifest{0, 4, []object{keys(t, "global", []int{3, 1}, nil, dayKey{4, 1}, dayKey{0, 2}, dayKey{2, 7})}},
	)
	t.expect("new day=1970-01-02 -4, old day=1970-01-02 -0 -2 -4, other day=1970-01-03 -0 -1 -3 -5")
}

func TestIcebergRefusesWhatItCannotKnow(test *testing.T) {
	one := func(t table, more object) { t.snapshot(2, nil, manifest{0, 2, []object{t.data("a", more)}}) }
	cut := func(t table, name string) { // after the header and so many blocks, each of which ends in the file's marker
		content := t.get(name)
		t.put(name, content[:bytes.LastIndex(content[:len(content)-1], content[len(content)-16:])+16])
	}
	for phrase, damage := range map[string]func(table){
		"Iceberg view": func(t table) { t.snapshot(2, object{"view-uuid": "fa6506c3", "current-snapshot-id": nil}) },
		"not in the file": func(t table) {
			t.snapshot(2, nil, manifest{0, 1, []object{t.data("a", nil)}}, manifest{0, 2, []object{keys(t, "k", []int{2}, nil, idKey{})}})
		},
		"format version 4":   func(t table) { t.snapshot(2, object{"format-version": 4, "schemas": "changed"}) },
		"file format ORC":    func(t table) { one(t, object{"file_format": "orc"}) },
		"encryption":         func(t table) { one(t, object{"key_metadata": []byte{1}}) },
		"content type 3":     func(t table) { one(t, object{"content": 3}) },
		"no sequence number": func(t table) { one(t, object{"status": 0}) },
		"no snapshot 9":      func(t table) { t.snapshot(2, object{"current-snapshot-id": 9}) },
		"with id 8":          func(t table) { t.snapshot(2, nil, manifest{0, 2, []object{keys(t, "k", []int{8}, nil, idKey{})}}) },
		"/b is missing":      func(t table) { t.remove("b") },
		"m0.avro is missing": func(t table) { t.remove("metadata/1-m0.avro") },
		"lists 1 live files": func(t table) { cut(t, "metadata/1-m0.avro") },
		"it is empty":        func(t table) { cut(t, "metadata/snap-1.avro") },
		"m0.avro is damaged": func(t table) { t.put("metadata/1-m0.avro", t.get("metadata/1-m0.avro")[:99]) },
		"v5.metadata.json":   func(t table) { t.put("metadata/version-hint.text", []byte("5\n")) },
	} {
		test.Run(phrase, func(test *testing.T) {
			t := newTable(test)
			t.snapshot(1, nil, manifest{0, 1, []object{t.data("a", nil), t.data("b", nil)}})
			t.expect("a, b")
			damage(t)
			t.refuses(phrase)
		})
	}
}

func TestIcebergFindsItsNewestMetadata(test *testing.T) {
	t := newTable(test)
	t.snapshot(9, nil, manifest{0, 1, []object{t.data("a", nil)}})
	t.snapshot(10, nil, manifest{0, 1, []object{t.data("b", nil)}})
	expect := func(file string, warnings int) {
		t.Helper()
		t.expect(file)
		if s, _ := t.open(); len(s.Warnings) != warnings {
			t.Fatalf("the warnings are %q", s.Warnings)
		}
	}
	rename := func(from, to string) {
		t.check(os.Rename(filepath.Join(t.root, "metadata", from), filepath.Join(t.root, "metadata", to)))
	}
	for _, hint := range []string{"", "9", "10\n"} {
		t.put("metadata/version-hint.text", []byte(hint))
		expect("b", 0)
	}
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write(t.get("metadata/v10.metadata.json"))
	t.check(w.Close())
	t.remove("metadata/v10.metadata.json")
	t.put("metadata/00010-b.gz.metadata.json", packed.Bytes())
	rename("v9.metadata.json", "00009-a.metadata.json")
	t.put("metadata/version-hint.text", []byte("00010-b"))
	expect("b", 0)
	t.remove("metadata/version-hint.text")
	expect("b", 1)
	rename("00009-a.metadata.json", "00010-z.metadata.json") // A rival that lost.
	expect("b", 1)
}

func TestIcebergReadsASnapshotWithItsOwnSchema(test *testing.T) {
	t := newTable(test)
	t.snapshot(1, nil, manifest{0, 1, []object{t.data("a", nil)}})
	pinned := t.at("1")
	pinned.options.Schema = "1"
	for _, c := range []struct {
		table
		first string
	}{{t, "word"}, {t.at("1"), "id"}, {pinned, "word"}} {
		s, err := c.open()
		if t.check(err); s.Table.Columns[0].Name != c.first || s.Version != "1" {
			t.Errorf("%+v gave the columns %+v", c.options, s.Table.Columns)
		}
	}
	t.at("2").refuses("newest are [1]")
}

func TestIcebergBounds(test *testing.T) {
	t := newTable(test)
	word := func(value any) []byte {
		encoded, _ := binary.Append(nil, binary.LittleEndian, value)
		return encoded
	}
	var values []object
	for id, value := range [][]byte{word(int32(-7)), word(float32(0.5)), nil, {0xff, 0x85}, word(int32(1)), word(int64(1500)), word(math.NaN())} {
		if value != nil {
			values = append(values, object{"key": id + 1, "value": value})
		}
	}
	file := t.data("a", object{"lower_bounds": values, "upper_bounds": values, "null_value_counts": []object{{"key": 1, "value": 0}, {"key": 8, "value": 6}}})
	file["partition"] = object{"day": 13}
	t.snapshot(1, object{
		"partition-specs": []object{{"spec-id": 1, "fields": []object{{"source-id": 3, "transform": "month"}}}},
		"schemas": []object{{"type": "struct", "schema-id": 1, "fields": icebergColumns(1, "id", "long", 2, "weight", "double", 3, "day", "date",
			4, "price", "decimal(9, 2)", 5, "once a date", "timestamp", 6, "at", "timestamp_ns", 7, "odd", "double", 8, "none", "string")}},
	}, manifest{1, 1, []object{file}})
	t.expectBounds("id from -7 to -7 never null", "weight from 0.5 to 0.5", "day from 1971-02-01 to 1971-02-28", "price from -1.23 to -1.23",
		"once a date from 1970-01-02T00:00:00Z to 1970-01-02T00:00:00Z", "at from 1970-01-01T00:00:00.0000015Z to 1970-01-01T00:00:00.0000015Z", "odd", "none always null")
	if s, _ := t.open(); strings.Contains(toJSON(s.Files[0].Part.Constants), "day") {
		t.Error("a month was taken for its column's value")
	}
}
