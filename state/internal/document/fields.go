package document

import (
	"reflect"
	"strings"
	"sync"
)

// Field is one key of a struct, as encoding/json writes it.
type Field struct {
	reflect.StructField
	Key string
	// Omittable is true of a key that is left out when it is empty.
	Omittable bool
}

var fieldCache sync.Map // reflect.Type to []Field

// Fields lists the keys of a struct type, those of embedded structs included.
func Fields(of reflect.Type) []Field {
	cached, _ := fieldCache.Load(of)
	fields, known := cached.([]Field)
	if known {
		return fields
	}
	for _, field := range reflect.VisibleFields(of) {
		key, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		if key != "" && key != "-" {
			fields = append(fields, Field{field, key, strings.HasPrefix(options, "omit")})
		}
	}
	fieldCache.Store(of, fields)
	return fields
}
