package datatree_test

import (
	"fmt"
	"testing"

	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/drivers/datatree"
)

var schema = datatree.Container("", datatree.Container("m:top",
	datatree.List("row", []string{"id"}, datatree.Leaf("id", datatree.Uint32), datatree.Leaf("big", datatree.Uint64),
		datatree.Container("n:extra", datatree.Leaf("power", datatree.Decimal), datatree.Leaf("text", datatree.String)))))

const document = `{"m:top":{"row":[{"id":2,"big":"18446744073709551615"},{"id":10,"n:extra":{"power":"-1.50","text":"a\"\n"}}]}}`

func json(text string) *gnmi.TypedValue {
	return &gnmi.TypedValue{Value: &gnmi.TypedValue_JsonIetfVal{JsonIetfVal: []byte(text)}}
}

func example(t *testing.T) *datatree.Node {
	t.Helper()
	tree := datatree.New(schema)
	if err := tree.Configure(nil, json(document)); err != nil {
		t.Fatal(err)
	}
	return tree
}

// RFC 7951 §4 and §6.1.
func TestJSONEncodings(t *testing.T) {
	tree := example(t)
	for got, want := range map[string]string{
		string(tree.Value(gnmi.Encoding_JSON_IETF).GetJsonIetfVal()):                       document,
		string(tree.Child("top/row", "2").Value(gnmi.Encoding_JSON_IETF).GetJsonIetfVal()): `{"m:id":2,"m:big":"18446744073709551615"}`,
		string(tree.Child("top/row", "10").Value(gnmi.Encoding_JSON).GetJsonVal()):         `{"id":10,"extra":{"power":-1.50,"text":"a\"\n"}}`,
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestWildcards(t *testing.T) {
	for path, want := range map[string]string{
		"top/row":             "[/top/row[id=2] /top/row[id=10]]",
		"m:top/*/big":         "[/top/row[id=2]/big]",
		".../.../power":       "[/top/row[id=10]/extra/power]",
		"top/...":             "[/top]",
		"top/row/big/nothing": "[]",
	} {
		if got := fmt.Sprint(example(t).Find(datatree.Path(path))); got != want {
			t.Errorf("%s matches %s, want %s", path, got, want)
		}
	}
}

func TestAValueMayRepeatItsName(t *testing.T) {
	row := append(datatree.Path("top"), &gnmi.PathElem{Name: "row", Key: map[string]string{"id": "7"}})
	for text, path := range map[string][]*gnmi.PathElem{
		`{"m:top":{"row":[{"id":7,"big":"1"}]}}`: row[:1],
		`{"m:row":[{"id":7,"big":"1"}]}`:         row,
		`[{"id":7,"big":"1"}]`:                   datatree.Path("top/row"),
		`{"id":7.0e0,"big":1e0}`:                 datatree.Path("top/row"),
	} {
		tree := datatree.New(schema)
		if err := tree.Learn(path, json(text)); err != nil || tree.Child("top/row", "7").Text("big") != "1" {
			t.Errorf("%s gave %v, %v", text, tree.Value(gnmi.Encoding_JSON), err)
		}
	}
}

func TestADeviceMaySayNothingInManyWays(t *testing.T) {
	for _, value := range []*gnmi.TypedValue{nil, {}, json(""), json("null"), json("{}"), json("[]")} {
		tree := datatree.New(schema)
		if err := tree.Learn(datatree.Path("top/row"), value); err != nil || len(tree.Entries("top/row")) > 0 {
			t.Errorf("%v gave %v, %v", value, tree.Value(gnmi.Encoding_JSON), err)
		}
	}
}

func TestADeviceMayWriteItsJSONInManyWays(t *testing.T) {
	for text, want := range map[string]string{
		`[]`:                                    "[]",
		`{"row":null}`:                          "[]",
		`{"row":[{"id":7,"extra":null}]}`:       "[/top/row[id=7]]",
		`{"row":{"7":{"id":7},"10":{"id":10}}}`: "[/top/row[id=7] /top/row[id=10]]",
	} {
		tree := datatree.New(schema)
		if err := tree.Learn(datatree.Path("top"), json(text)); err != nil || fmt.Sprint(tree.Entries("top/row")) != want {
			t.Errorf("%s gave %v, %v", text, tree.Entries("top/row"), err)
		}
		if datatree.New(schema).Configure(datatree.Path("top"), json(text)) == nil {
			t.Errorf("a client may set %s", text)
		}
	}
}

// A channel that a monitor does not list is dark, so none may be lost to another's fault.
func TestAMalformedEntryCostsNoOther(t *testing.T) {
	tree := datatree.New(schema)
	err := tree.Learn(datatree.Path("top/row"), json(`[{"id":"n/a"},{"id":1,"extra":"n/a"},{"id":2,"big":3}]`))
	if err == nil || tree.Child("top/row", "2").Text("big") != "3" {
		t.Errorf("got %v, %v", tree.Value(gnmi.Encoding_JSON), err)
	}
}

// FuzzValue shows that no value panics, and that what is accepted comes out as
// JSON that means the same.
func FuzzValue(f *testing.F) {
	f.Add("top", document)
	f.Add("top/row", `[{"id":"1","extra":{"power":1e3}}]`)
	f.Add("top/.../id", `null`)
	f.Fuzz(func(t *testing.T, path, text string) {
		_ = example(t).Learn(datatree.Path(path), json(text))
		example(t).Delete(datatree.Path(path))
		tree, again := example(t), datatree.New(schema)
		if tree.Configure(datatree.Path(path), json(text)) != nil {
			return
		}
		if err := again.Configure(nil, tree.Value(gnmi.Encoding_JSON_IETF)); err != nil || !again.Equal(tree) {
			t.Errorf("%v came back as %v, %v", tree.Value(gnmi.Encoding_JSON), again.Value(gnmi.Encoding_JSON), err)
		}
	})
}
