package wire

import "testing"

func benchmark[T any](b *testing.B, run func() (T, error)) {
	b.ReportAllocs()
	for b.Loop() {
		must(run())
	}
}

func BenchmarkParseUpdate(b *testing.B) {
	packet := must(sampleUpdate().Marshal())
	benchmark(b, func() (Packet, error) { return Parse(packet) })
}

func BenchmarkMarshalUpdate(b *testing.B) { benchmark(b, sampleUpdate().Marshal) }

func BenchmarkParseTE(b *testing.B) {
	body := te.Marshal()
	benchmark(b, func() (TE, error) { return ParseTE(body) })
}

func BenchmarkNewTELSA(b *testing.B) {
	benchmark(b, func() (LSA, error) { return NewLSA(header, te.Marshal()) })
}
