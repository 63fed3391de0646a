package lake_test

import (
	"encoding/binary"
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/store"
)

func logFile(version int, suffix string) string {
	return fmt.Sprintf("_delta_log/%020d.%s", version, suffix)
}

func lines(actions ...object) (text []byte) {
	for _, action := range actions {
		text = append(text, toJSON(action)+"\n"...)
	}
	return text
}

func (t table) commit(version int, actions ...object) {
	t.put(logFile(version, "json"), lines(actions...))
}

func protocol(features ...string) object {
	return object{"protocol": object{"minReaderVersion": 3, "minWriterVersion": 7, "readerFeatures": features}}
}

func column(name string, kind any, metadata object) object {
	return object{"name": name, "type": kind, "metadata": metadata}
}

func metaData(mode string, partitions []string, fields ...object) object {
	return object{"metaData": object{
		"format": object{"provider": "parquet"}, "schemaString": toJSON(object{"type": "struct", "fields": fields}),
		"partitionColumns": partitions, "configuration": object{"delta.columnMapping.mode": mode},
	}}
}

var plainColumns = metaData("none", nil, column("src", "long", nil))

// add writes a file, which is not Parquet since only its metadata is read, and returns its action.
func (t table) add(uri string, more ...any) object {
	name, err := url.PathUnescape(strings.TrimPrefix(strings.TrimPrefix(uri, "file:"), t.root))
	t.check(err)
	t.put(name, []byte("rows"))
	add := object{"path": uri, "stats": `{"numRecords":9}`}
	for pair := range slices.Chunk(more, 2) {
		add[pair[0].(string)] = pair[1]
	}
	return object{"add": add}
}

func removal(add object) object { return object{"remove": add["add"]} }

func z85(data []byte) (text string) {
	const letters = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#"
	for word := range slices.Chunk(append(slices.Clone(data), make([]byte, -len(data)&3)...), 4) {
		for unit := uint32(85 * 85 * 85 * 85); unit > 0; unit /= 85 {
			text += string(letters[binary.BigEndian.Uint32(word)/unit%85])
		}
	}
	return text
}

func TestDeltaReplaysItsCommits(test *testing.T) {
	t := newTable(test)
	a, b := t.add("a%20b+%2521"), t.add("b")
	t.commit(0, protocol(), plainColumns, a, b)
	t.commit(1, removal(t.add("file:"+t.root+"/a%20b+%2521")), t.add("c"))
	t.commit(2, removal(b), a, object{"commitInfo": object{}}, object{"cdc": object{"path": "changes"}})
	t.add("uncommitted")
	t.expect("a b+%21, c")
	t.at("1").expect("b, c")
	t.at("0").expect("a b+%21, b")
	t.at("3").refuses("latest is 2")
	t.at("soon").refuses("--table-version")
	t.remove("b")
	t.expect("a b+%21, c")
	t.at("1").refuses("/b is missing")
}

func TestDeltaRefusesWhatItCannotKnow(test *testing.T) {
	for phrase, damage := range map[string]func(table){
		"00000000000000000001.json is missing": func(t table) { t.remove(logFile(1, "json")) },
		"00000000000000000000.json is missing": func(t table) { t.remove(logFile(0, "json")) },
		"00000000000000000003.json is missing": func(t table) { t.put(logFile(3, "crc"), []byte("{}")) },
		"00000000000000000009.json is missing": func(t table) { t.put("_delta_log/_last_checkpoint", []byte(`{"version":9}`)) },
		"it is empty":                          func(t table) { t.put(logFile(1, "json"), nil) },
		"line 1":                               func(t table) { t.put(logFile(1, "json"), t.get(logFile(1, "json"))[:20]) },
		"checkpoint.parquet is damaged":        func(t table) { t.put(logFile(1, "checkpoint.parquet"), []byte("PAR1 cut short")) },
		"catalogManaged":                       func(t table) { t.commit(3, protocol("deletionVectors", "catalogManaged")) },
		"reader version 4":                     func(t table) { t.commit(3, object{"protocol": object{"minReaderVersion": 4}}) },
		"lacks a protocol":                     func(t table) { t.commit(0, plainColumns) },
		`mode "guess"`:                         func(t table) { t.commit(3, protocol("columnMapping"), metaData("guess", nil)) },
		"abfss://":                             func(t table) { t.commit(3, object{"add": object{"path": "abfss://c@account/x"}}) },
		"version 0 of": func(t table) {
			for version := range 3 {
				t.remove(logFile(version, "json"))
			}
		},
		"is empty": func(t table) { t.put("a", nil) },
	} {
		test.Run(phrase, func(test *testing.T) {
			t := newTable(test)
			t.commit(0, protocol(), plainColumns)
			t.commit(1, t.add("a"))
			t.commit(2, t.add("b"))
			t.expect("a, b")
			damage(t)
			t.refuses(phrase)
		})
	}
}

func TestDeltaPathsMustBeAllowed(test *testing.T) {
	vector := object{"storageType": "p", "pathOrInlineDv": "../outside", "sizeInBytes": 34, "cardinality": 1}
	for _, escape := range []func(table) object{
		func(t table) object { return t.add("../outside") },
		func(t table) object { return t.add("inside", "deletionVector", vector) },
	} {
		t := newTable(test)
		t.commit(0, protocol(), plainColumns, escape(t))
		var err error
		t.stores.Allow, err = store.NewAllowlist([]string{t.root})
		t.check(err)
		if _, err := t.open(); err == nil || !strings.Contains(err.Error(), "may not touch "+filepath.Dir(t.root)+"/outside") {
			t.Errorf("a path outside the table gave %v", err)
		}
	}
}

func TestDeltaDeletionVectors(test *testing.T) {
	t := newTable(test)
	// The name and its spelling in Z85 are the protocol's own example.
	const file = "ab/deletion_vector_d2c639aa-8816-431a-aaf6-d3fe2512ff61.bin"
	first, second := bitmap(1), bitmap(1, 4, 8)
	t.put(file, slices.Concat([]byte{1}, framed(first), framed(second)))
	stored := func(offset int, body []byte, rows int) object {
		return object{"storageType": "u", "pathOrInlineDv": "ab^-aqEH.-t@S}K{vb[*k^", "offset": offset, "sizeInBytes": len(body), "cardinality": rows}
	}
	inline := func(body []byte, rows int) object {
		return object{"storageType": "i", "pathOrInlineDv": z85(body), "sizeInBytes": len(body), "cardinality": rows}
	}
	whole, once := t.add("a"), t.add("a", "deletionVector", stored(1, first, 1))
	t.commit(0, protocol("deletionVectors"), plainColumns, whole)
	t.commit(1, once, removal(whole), t.add("b", "deletionVector", inline(bitmap(0, 2, 3), 3)))
	t.commit(2, removal(once), t.add("a", "deletionVector", stored(9+len(first), second, 3)))
	t.at("0").expect("a")
	t.at("1").expect("a -1, b -0 -2 -3")
	t.expect("a -1 -4 -8, b -0 -2 -3")

	// A writer left the first vector's add standing. It must not outlive the one that replaced it.
	twice := t.add("b", "deletionVector", inline(bitmap(0, 2, 3, 4), 4))
	t.commit(3, twice)
	t.commit(4, removal(twice))
	t.expect("a -1 -4 -8")
	t.remove(logFile(4, "json"))

	for phrase, vector := range map[string]object{
		"metadata says 2": stored(1, first, 2), "checksum": stored(2, first, 1), "ends before": stored(60, second, 3),
		"deletes row 9": inline(bitmap(9), 1), "magic number": inline(make([]byte, 20), 1), `type "x"`: {"storageType": "x", "cardinality": 1},
	} {
		t.commit(3, t.add("c", "deletionVector", vector))
		t.refuses(phrase)
	}
	t.remove(file)
	t.at("2").refuses(file + " is missing")
}

func TestDeltaV2Checkpoints(test *testing.T) {
	type vector struct {
		StorageType    string `parquet:"storageType"`
		PathOrInlineDv string `parquet:"pathOrInlineDv"`
		Offset         *int32 `parquet:"offset"`
		SizeInBytes    int32  `parquet:"sizeInBytes"`
		Cardinality    int64  `parquet:"cardinality"`
	}
	type file struct {
		Path            string            `parquet:"path"`
		PartitionValues map[string]string `parquet:"partitionValues"`
		Stats           string            `parquet:"stats"`
		DeletionVector  *vector           `parquet:"deletionVector"`
	}
	type row struct {
		Add    *file `parquet:"add"`
		Remove *file `parquet:"remove"`
	}
	t, body := newTable(test), bitmap(5)
	for _, name := range []string{"a", "b", "c", "gone"} {
		t.add(name)
	}
	values := map[string]string{"x": "1", "col-2": "b"}
	putParquet(t, "_delta_log/_sidecars/one.parquet", row{Remove: &file{Path: "gone"}}, row{Add: &file{Path: "a", PartitionValues: values}},
		row{Add: &file{"b", nil, `{"numRecords":7}`, &vector{"i", z85(body), nil, int32(len(body)), 1}}})
	putParquet(t, "_delta_log/_sidecars/t w o.parquet", row{Add: &file{Path: "c"}})
	mapped := metaData("name", []string{"DAY"}, column("day", "string", object{"delta.columnMapping.physicalName": "col-2"}))
	t.put(logFile(7, "checkpoint.80a083e8-7026-4e79-81be-64bd76c43a11.json"), lines(protocol("v2Checkpoint", "columnMapping"), mapped,
		object{"sidecar": object{"path": "one.parquet"}}, object{"sidecar": object{"path": "t%20w%20o.parquet"}}))
	t.commit(8, removal(t.add("c")))
	t.put("_delta_log/_last_checkpoint", []byte(`{"vers`))
	t.expect("a day=b, b day=null -5")
	t.at("7").expect("a day=b, b day=null -5, c day=null")
	t.at("6").refuses("gap")
	t.remove("_delta_log/_sidecars/one.parquet")
	t.refuses("one.parquet is missing")
}

func TestDeltaBoundsAreWidened(test *testing.T) {
	t := newTable(test)
	widened := object{"delta.typeChanges": []object{{"fromType": "float", "toType": "double"}}}
	values := object{"id": 9007199254740993, "word": "ab", "at": "2026-01-01T01:00:00.001+01:00", "weight": 0.1, "old": 0.1, "big": 1e20, "s": object{"x": 4}}
	t.commit(0, protocol(), metaData("none", nil,
		column("id", "long", nil), column("word", "string", nil), column("at", "timestamp", nil), column("weight", "float", nil), column("old", "double", widened),
		column("big", "decimal(38,0)", nil), column("s", object{"type": "struct", "fields": []object{column("x", "integer", nil)}}, nil), column("none", "date", nil),
	), t.add("a", "stats", toJSON(object{"numRecords": 3, "minValues": values, "maxValues": values, "nullCount": object{"id": 0, "word": 1, "none": 3}})))
	t.expectBounds("id from 9007199254740993 to 9007199254740993 never null", "word from ab to ab\U0010ffff",
		"at from 2026-01-01T00:00:00.001Z to 2026-01-01T00:00:00.002Z", "weight from 0.10000000149011612 to 0.10000000149011612", "s.x from 4 to 4", "none always null")
}

func FuzzDeltaCommit(f *testing.F) {
	t := newTable(f)
	body := bitmap(1, 2)
	f.Add(lines(protocol(), plainColumns, t.add("a", "deletionVector", object{"storageType": "i", "pathOrInlineDv": z85(body), "sizeInBytes": len(body), "cardinality": 2})))
	var err error
	t.stores.Allow, err = store.NewAllowlist([]string{t.root})
	t.check(err)
	f.Fuzz(func(test *testing.T, commit []byte) {
		t.TB = test
		t.put(logFile(0, "json"), commit)
		if s, err := t.open(); err == nil && len(s.Files) == 1 && s.Files[0].Part.Rows < 1000 {
			if _, err := t.describe(); err != nil && fault.KindOf(err) == fault.Transient {
				t.Errorf("a damaged commit gave an error that would be retried: %v", err)
			}
		}
	})
}
