// Package lmp is the engine of the Link Management Protocol (RFC 4204). It keeps
// the control channels to a node's neighbours, learns which fibre meets which,
// checks that both ends of a link agree on its properties, and localises a loss
// of light or a degrade to the link that caused it. It also watches trail traces
// (RFC 4207), compares the channels in use with the neighbour's (RFC 5818), and
// has both ends of a session with an optical line system (RFC 4209).
//
// In come messages, timers, and what the host knows of light and allocation on
// each port. Out go messages, and changes in the status of control channels and
// TE links. The engine does no I/O and is not safe for concurrent use.
//
// Every input records a fact and marks the link that it concerns. Before the
// input returns, each marked link works out what follows from its facts, and
// only then is the host told. LinkSummary and ChannelStatus always carry a link's
// whole state and replace their predecessor, so the two ends converge whatever
// was lost, repeated or overtaken.
//
// Links and interfaces are unnumbered.
package lmp
