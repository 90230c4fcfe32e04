package dev.sluice.protocol.pipestream.internal.session;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.codec.Codec;
import dev.sluice.protocol.pipestream.internal.session.shared.Limits;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Frame;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Capabilities;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The exchange of capabilities (3.4). The client offers first, and the server answers. */
final class Negotiation {
  private final Providers providers;
  private final Limits limits;
  private final Consumer<Frame> peer;
  private @Nullable Capabilities offered;
  private @Nullable Capabilities agreed;
  private @Nullable Codec protobuf;

  Negotiation(Providers providers, Limits limits, Consumer<Frame> peer) {
    this.providers = providers;
    this.limits = limits;
    this.peer = peer;
  }

  void offer(boolean wantsProtobuf) {
    protobuf = wantsProtobuf ? providers.protobuf().get().orElse(null) : null;
    offered = limits.offer().withProtobuf(protobuf != null);
    peer.accept(offered);
    peer.accept(new Frame.Hello(Frame.Hello.VERSION, limits.lanes(), limits.reach()));
  }

  void onCapabilities(Capabilities theirs) {
    if (agreed != null) {
      throw ErrorCode.ENTITY_INVALID.because("CAPABILITIES came twice");
    }
    if (offered == null) {
      offer(theirs.protobuf());
    }
    agreed = requireNonNull(offered).commonWith(theirs);
    protobuf = agreed.protobuf() ? protobuf : null;
  }

  @Nullable Capabilities agreed() {
    return agreed;
  }

  /** A connection that agreed on Protobuf keeps the last such codec to its end. */
  Codec codec() {
    if (protobuf == null) {
      return providers.cbor().get();
    }
    protobuf = providers.protobuf().get().orElse(protobuf);
    return protobuf;
  }

  boolean hasLostItsCodec() {
    return protobuf != null && providers.protobuf().get().isEmpty();
  }
}
