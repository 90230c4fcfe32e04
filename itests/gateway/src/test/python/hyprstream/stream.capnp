# The structs that peer.py needs, for the capnp tool.
@0xd3a1c5b27e9f4086;

struct StreamRegister { topic @0 :Text; exp @1 :Int64; }
struct StreamChunk { topic @0 :Text; data @1 :Data; hmac @2 :Data; prevHmac @3 :Data; }
struct StreamBlock { prevMac @0 :Data; payloads @1 :List(StreamPayload); }
struct StreamPayload {
  streamId @0 :Text;
  union { token @1 :Text; complete @2 :StreamStats; error @3 :StreamError; heartbeat @4 :Void; }
}
struct StreamStats { tokensGenerated @0 :UInt32; finishReason @1 :Text; }
struct StreamError { message @0 :Text; code @1 :Text; details @2 :Text; }

struct SignedEnvelope { envelope @0 :RequestEnvelope; signature @1 :Data; signerPubkey @2 :Data; }
struct RequestEnvelope {
  requestId @0 :UInt64;
  identity @1 :RequestIdentity;
  payload @2 :Data;
  ephemeralPubkey @3 :Data;
  nonce @4 :Data;
  timestamp @5 :Int64;
  claims @6 :Claims;
}
struct RequestIdentity { union { local @0 :LocalIdentity; other @1 :LocalIdentity; } }
struct LocalIdentity { user @0 :Text; }
struct Claims { sub @0 :Text; exp @1 :Int64; iat @2 :Int64; scopes @3 :List(Scope); admin @4 :Bool; }
struct Scope { action @0 :Text; resource @1 :Text; identifier @2 :Text; }
