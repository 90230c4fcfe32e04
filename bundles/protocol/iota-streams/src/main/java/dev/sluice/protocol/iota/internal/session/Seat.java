package dev.sluice.protocol.iota.internal.session;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.Seed;
import dev.sluice.protocol.iota.Transport;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml;
import dev.sluice.protocol.iota.internal.message.Content;
import dev.sluice.protocol.iota.internal.message.Envelope;
import dev.sluice.protocol.iota.internal.message.Message;
import dev.sluice.protocol.iota.internal.message.Messages;
import dev.sluice.protocol.iota.internal.message.User;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * What a user brings to any channel.
 *
 * @param state the folder for saved state, if there is one
 */
public record Seat(Crypto crypto, Transport transport, Seed seed, Optional<Path> state) {
  /** What the files of one user in one channel are called. */
  public static String fileName(Address announcement, Identifier user) {
    return announcement.id().hex() + "-" + user.bytes().slice(0, 12).hex();
  }

  Messages messages(Bytes channel) {
    var ddml = new Ddml(crypto);
    return new Messages(ddml, User.of(ddml, seed), channel, transport.pads());
  }

  Optional<Path> stateFile(Messages messages) {
    return state.map(
        folder -> folder.resolve(fileName(messages.announcement(), messages.self()) + ".state"));
  }

  /** The valid messages at an address. */
  Stream<Ddml.Unwrapped<Message>> open(
      Messages messages, Address address, UnaryOperator<Bytes> linkStates) {
    return transport
        .fetch(address)
        .flatMap(bytes -> messages.tryUnwrap(address, bytes, linkStates).stream());
  }

  Optional<Ddml.Unwrapped<Message>> announce(Messages messages) {
    return open(messages, messages.announcement(), link -> Bytes.EMPTY)
        .filter(found -> found.message().content() instanceof Content.Announce)
        .findFirst();
  }

  boolean holds(Envelope envelope) {
    return transport.fetch(envelope.address()).anyMatch(envelope.bytes()::equals);
  }

  /** The original cannot read an address that holds two messages, even equal ones. */
  void sendOnce(Envelope envelope) {
    if (!holds(envelope)) {
      transport.send(envelope.address(), envelope.bytes());
    }
  }
}
