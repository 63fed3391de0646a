// Package layout describes how the fields of a row lie in memory.
package layout

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"reflect"
	"strings"
	"sync"
)

// ByteOrder is this machine's: "little" or "big".
var ByteOrder = map[uint16]string{1: "little", 256: "big"}[binary.NativeEndian.Uint16([]byte{1, 0})]

// Stamp is a layout in words, such as "graph.Edge{U:i8@0,V:i8@8}": the type, and each field's
// name, kind, size and offset. It is empty for rows that are only known as bytes.
type Stamp string

// Kind is what a field's bytes mean.
type Kind byte

// A bool is Unsigned. Opaque is anything of any size.
const (
	Signed   Kind = 'i'
	Unsigned Kind = 'u'
	Float    Kind = 'f'
	Opaque   Kind = 'b'
)

// Field is a number in a row. Those in structs and arrays have names such as "Arc.Head" and "Key.0".
type Field struct {
	Name         string
	Kind         Kind
	Size, Offset int
}

// maxFields is the most that are told apart. A row with more is one opaque field.
const maxFields = 64

var stamps sync.Map // by the type of a pointer to a row

// Of returns the stamp of the row type that a nil pointer names.
func Of(pointer any) Stamp {
	key := reflect.TypeOf(pointer)
	if stamp, ok := stamps.Load(key); ok {
		return stamp.(Stamp)
	}
	var stamp Stamp
	if row := key.Elem(); row != reflect.TypeFor[byte]() {
		fields := appendFields(nil, row, "", 0)
		if len(fields) > maxFields {
			fields = []Field{{"row", Opaque, int(row.Size()), 0}}
		}
		name := ""
		if row.Name() != "" {
			name = row.String()
		}
		stamp = stampOf(name, fields)
	}
	stamps.Store(key, stamp)
	return stamp
}

func stampOf(name string, fields []Field) Stamp {
	words := make([]string, len(fields))
	for i, f := range fields {
		words[i] = fmt.Sprintf("%s:%c%d@%d", f.Name, f.Kind, f.Size, f.Offset)
	}
	return Stamp(name + "{" + strings.Join(words, ",") + "}")
}

func appendFields(fields []Field, t reflect.Type, name string, offset int) []Field {
	kind := Unsigned
	switch t.Kind() {
	case reflect.Struct:
		for i := range t.NumField() {
			field := t.Field(i)
			if field.Name == "_" {
				field.Name = fmt.Sprint("_", i)
			}
			fields = appendFields(fields, field.Type, name+"."+field.Name, offset+int(field.Offset))
		}
		return fields
	case reflect.Array:
		for i := 0; i < t.Len() && len(fields) <= maxFields; i++ {
			fields = appendFields(fields, t.Elem(), fmt.Sprint(name, ".", i), offset+i*int(t.Elem().Size()))
		}
		return fields
	case reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64:
		kind = Signed
	case reflect.Float32, reflect.Float64:
		kind = Float
	default:
	}
	if name == "" {
		name = ".value"
	}
	return append(fields, Field{name[1:], kind, int(t.Size()), offset})
}

func (s Stamp) split() (name, fields string) {
	at := strings.LastIndexByte(string(s), '{')
	if at < 0 {
		return "", ""
	}
	return string(s[:at]), strings.TrimSuffix(string(s[at+1:]), "}")
}

// Conflicts reports whether two stamps give one type different layouts, as two builds may.
func (s Stamp) Conflicts(other Stamp) bool {
	if s == other {
		return false
	}
	name, _ := s.split()
	otherName, _ := other.split()
	return name != "" && name == otherName
}

// Fields lists the fields of rows of a width. Rows without a stamp are taken as words.
func (s Stamp) Fields(width int) (fields []Field, _ error) {
	if s == "" {
		return words(width), nil
	}
	_, list := s.split()
	for word := range strings.SplitSeq(list, ",") {
		name, place, _ := strings.Cut(word, ":")
		f := Field{Name: name}
		if _, err := fmt.Sscanf(place, "%c%d@%d", &f.Kind, &f.Size, &f.Offset); err != nil || f.Size < 1 || f.Offset < 0 || f.Offset+f.Size > width {
			return nil, fmt.Errorf("%s is not the layout of a row of %d bytes", s, width)
		}
		fields = append(fields, f)
	}
	return fields, nil
}

// Padding returns a row in which the bytes of no field are 0xff, or nil if there are none.
func (s Stamp) Padding(width int) []byte {
	fields, err := s.Fields(width)
	row, covered := bytes.Repeat([]byte{0xff}, width), 0
	for _, f := range fields {
		clear(row[f.Offset:][:f.Size])
		covered += f.Size
	}
	if err != nil || covered == width {
		return nil
	}
	return row
}

func words(width int) (fields []Field) {
	size := min(width&-width, 8)
	switch {
	case width == 1:
		return []Field{{"byte", Unsigned, 1, 0}}
	case size < 4 || width/size > maxFields:
		return []Field{{"row", Opaque, width, 0}}
	}
	for i := range width / size {
		fields = append(fields, Field{fmt.Sprint("word", i), Signed, size, i * size})
	}
	return fields
}
