package tree

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/openconfig/goyang/pkg/yang"
	"google.golang.org/grpc/codes"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/models"
)

var serviceList = SchemaAt("gmpls/services/service")

func TestTheModelsUseOnlyWhatIsSupported(t *testing.T) {
	var check func(*Schema)
	check = func(s *Schema) {
		if s.leaf != nil && bitsOf[s.leaf.Kind] == 0 &&
			!slices.Contains([]yang.TypeKind{yang.Ybool, yang.Ystring, yang.Yenum, yang.Ydecimal64}, s.leaf.Kind) {
			t.Errorf("%s in %s has the type %v", s.name, s.parent.name, s.leaf.Kind)
		}
		for _, child := range s.children {
			check(child)
		}
	}
	check(rootSchema)
}

func TestChangedAgreesWithMaps(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	type state struct {
		root    *Node
		entries map[string]*Node
	}
	history := []state{{entries: map[string]*Node{}}}
	for range 2000 {
		last := history[len(history)-1]
		now, key := state{entries: maps.Clone(last.entries)}, strconv.Itoa(random.IntN(100))
		if random.IntN(3) == 0 {
			now.root = last.root.Remove(serviceList, key)
			delete(now.entries, key)
		} else {
			now.entries[key] = newNode(position{serviceList, key})
			now.root = last.root.Put(now.entries[key])
		}
		earlier := history[max(0, len(history)-1-random.IntN(200))]
		history = append(history, now)

		replayed, previous := maps.Clone(earlier.entries), ""
		for before, after := range Changed(earlier.root, now.root, serviceList) {
			if after != nil {
				key = after.key
			} else {
				key = before.key
			}
			if before == after || before != replayed[key] || key <= previous {
				t.Fatalf("%s is out of order, unchanged or wrong", key)
			}
			if replayed[key], previous = after, key; after == nil {
				delete(replayed, key)
			}
		}
		if !maps.Equal(replayed, now.entries) {
			t.Fatalf("the changes lead to %v, not %v", replayed, now.entries)
		}
	}
}

func TestOnlyWhatChangedIsRendered(t *testing.T) {
	rendered := map[string]bool{}
	entry := func(key, to string) *Node {
		return Lazy(serviceList, key, func() *Node {
			rendered[key] = true
			return FromBinding(serviceList, key, &models.Gmpls_Service{To: &to})
		})
	}
	var before *Node
	for i := range 1000 {
		before = before.Put(entry(strconv.Itoa(i), "B"))
	}
	after := before.Put(entry("500", "C")).Remove(serviceList, "7")
	pattern, err := Compile(datatree.Path("gmpls"), codes.NotFound)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for m := range pattern.Diff(before, after) {
		got = append(got, Format(m.Path[2:]))
	}
	want := []string{"/service[name=500]/config/to", "/service[name=500]/state/to", "/service[name=7]"}
	if !slices.Equal(got, want) || len(rendered) != 1 {
		t.Errorf("the difference is %v, for which %d entries were rendered", got, len(rendered))
	}
}

func TestTextFromTheNetworkIsMadePrintable(t *testing.T) {
	node := FromBinding(SchemaAt("gmpls/node"), "", &models.Gmpls_Node{Name: new("a\x1b\xff\"\\")})
	if got, want := string(node.appendJSON(nil, false, "")), "{\"state\":{\"name\":\"a\ufffd\ufffd\\\"\\\\\"}}"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestNumericKeysAreInOrder(t *testing.T) {
	binding := &models.Gmpls_Service{}
	for _, index := range []uint32{10, 9, 100} {
		binding.GetOrCreateHop(index)
	}
	var keys []string
	for hop := range FromBinding(serviceList, "s", binding).children.get(position{schema: serviceList.child("hops")}).children.all {
		keys = append(keys, hop.key)
	}
	if !slices.Equal(keys, []string{"9", "10", "100"}) {
		t.Error(keys)
	}
}
