package delta

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/cgmjob/cgmjob/internal/schema"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/snapshot"
)

// action is a line of a commit, or a row of a checkpoint. At most one field is set.
type action struct {
	Protocol *protocol   `json:"protocol,omitempty"`
	Metadata *metadata   `json:"metaData,omitempty"`
	Add      *fileAction `json:"add,omitempty"`
	Remove   *fileAction `json:"remove,omitempty"`
	Sidecar  *fileAction `json:"sidecar,omitempty"`
}

type protocol struct {
	MinReaderVersion int64    `json:"minReaderVersion"`
	MinWriterVersion int64    `json:"minWriterVersion"`
	ReaderFeatures   []string `json:"readerFeatures,omitempty"`
	WriterFeatures   []string `json:"writerFeatures,omitempty"`
}

type metadata struct {
	ID               string            `json:"id"`
	Format           fileFormat        `json:"format"`
	SchemaString     string            `json:"schemaString"`
	PartitionColumns []string          `json:"partitionColumns"`
	Configuration    map[string]string `json:"configuration"`
	CreatedTime      int64             `json:"createdTime,omitempty"`
}

type fileFormat struct {
	Provider string   `json:"provider"`
	Options  struct{} `json:"options"`
}

// fileAction is an add, a remove or a sidecar. An empty partition value is null.
type fileAction struct {
	Path              string            `json:"path"`
	PartitionValues   map[string]string `json:"partitionValues"`
	Size              int64             `json:"size"`
	ModificationTime  int64             `json:"modificationTime,omitempty"`
	DeletionTimestamp int64             `json:"deletionTimestamp,omitempty"`
	DataChange        bool              `json:"dataChange"`
	Stats             string            `json:"stats,omitempty"`
	DeletionVector    *vector           `json:"deletionVector,omitempty"`
}

// locate resolves a path in the log, which is a URI, and so is decoded once.
func locate(root store.Location, uri string) (store.Location, error) {
	p := snapshot.ParsePath(uri)
	var err error
	if p.Name, err = url.PathUnescape(p.Name); err != nil || uri == "" {
		return root, fmt.Errorf("the path %q is not a URI", uri)
	}
	return p.From(root)
}

// vector says where a file's deleted rows are listed.
type vector struct {
	StorageType    string `json:"storageType"`
	PathOrInlineDv string `json:"pathOrInlineDv"`
	Offset         *int64 `json:"offset,omitempty"`
	SizeInBytes    int64  `json:"sizeInBytes"`
	Cardinality    int64  `json:"cardinality"`
}

// id tells the versions of one data file apart.
func (v *vector) id() string {
	switch {
	case v == nil:
		return ""
	case v.Offset == nil:
		return v.StorageType + v.PathOrInlineDv
	}
	return fmt.Sprintf("%s%s@%d", v.StorageType, v.PathOrInlineDv, *v.Offset)
}

func (v *vector) resolve(root store.Location) (schema.Delete, error) {
	const framing, uuidLetters = 8, 20
	d := schema.Delete{Kind: schema.Vector, Rows: v.Cardinality}
	var at store.Location
	var err error
	switch text := v.PathOrInlineDv; {
	case v.SizeInBytes < 0:
		return d, errors.New("a deletion vector has a negative size")
	case v.StorageType == "i":
		d.Inline, err = decodeZ85(text)
		d.Inline = d.Inline[:min(int64(len(d.Inline)), v.SizeInBytes)]
		return d, err
	case v.StorageType == "p":
		at, err = locate(root, text)
	case v.StorageType == "u" && len(text) >= uuidLetters:
		folder := text[:len(text)-uuidLetters]
		var id []byte
		if id, err = decodeZ85(text[len(folder):]); err == nil {
			at, err = snapshot.Path{Name: "./" + folder + "/deletion_vector_" + snapshot.UUID(id) + ".bin"}.From(root)
		}
	default:
		err = fmt.Errorf("a deletion vector has the storage type %q and the path %q, which are not understood", v.StorageType, text)
	}
	d.URL, d.Offset, d.Size = at.URL(), 1, v.SizeInBytes+framing // The file's first byte is its version.
	if v.Offset != nil {
		d.Offset = *v.Offset
	}
	return d, err
}

const z85 = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#"

// decodeZ85 turns every five letters into four bytes, as ZeroMQ's RFC 32 has it.
func decodeZ85(text string) (decoded []byte, err error) {
	var word uint32
	for i := range len(text) {
		digit := strings.IndexByte(z85, text[i])
		if digit < 0 || len(text)%5 != 0 {
			return nil, errors.New("a deletion vector is not in Z85")
		}
		if word = word*85 + uint32(digit); i%5 == 4 {
			decoded, word = binary.BigEndian.AppendUint32(decoded, word), 0
		}
	}
	return decoded, nil
}
