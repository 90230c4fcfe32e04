package dev.sluice.protocol.iota.internal.message;

import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml;
import dev.sluice.protocol.iota.ddml.DdmlException;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Wraps and unwraps the messages of one channel as one user, on one thread at a time. */
public final class Messages {
  private final Ddml ddml;
  private final User user;
  private final Identifier self;
  private final Bytes channel;
  private final Address announcement;
  private final Identifier author;
  private final boolean padded;
  private final Map<Identifier, Bytes> preShared = new LinkedHashMap<>();

  /** With {@code padded}, zeros may follow a message. */
  public Messages(Ddml ddml, User user, Bytes channel, boolean padded) {
    this.ddml = ddml.as(user.identity());
    this.user = user;
    this.channel = channel;
    this.padded = padded;
    self = user.identifier();
    author = new Identifier(channel.slice(0, 32));
    announcement = addressOf(ddml, channel, author, Message.NO_LINK, 0);
  }

  public Ddml ddml() {
    return ddml;
  }

  public Identifier self() {
    return self;
  }

  public Identifier author() {
    return author;
  }

  public Address announcement() {
    return announcement;
  }

  public void hold(PreSharedKey key) {
    preShared.put(key.id(), key.key());
  }

  public List<PreSharedKey> held() {
    return preShared.entrySet().stream()
        .map(key -> new PreSharedKey(key.getKey(), key.getValue()))
        .toList();
  }

  /** A secret of this user for one purpose in this channel. */
  public Bytes secret(String purpose) {
    return ddml.hash(32, user.key(), channel, Bytes.utf8("Sluice " + purpose));
  }

  public Address address(Identifier sender, Bytes link, long seq) {
    return addressOf(ddml, channel, sender, link, seq);
  }

  public Address address(Message message) {
    return address(message.sender(), message.link(), message.seq());
  }

  /** Wraps a message for its {@link #address(Message) address}, given the link state it joins. */
  public Ddml.Wrapped wrap(Address address, Message message, Bytes joined) {
    return ddml.wrap(new MessageLayout(this, address, link -> joined), message);
  }

  /**
   * The own Subscribe. Its randomness follows from the seed, so that asking again sends the same
   * bytes, and an Unsubscribe can join it with no saved state.
   */
  public Ddml.Wrapped subscribe(Bytes announceState) {
    Ddml seeded = ddml.seeded(Bytes.concat(secret("subscribe"), announceState));
    var message = new Message(self, announcement.id(), 0, new Content.Subscribe(seeded.random(32)));
    return seeded.wrap(new MessageLayout(this, address(message), link -> announceState), message);
  }

  /**
   * Unwraps what was found at an address, or throws {@link DdmlException}.
   *
   * @param linkStates by message id; empty bytes for one that is unknown
   */
  public Ddml.Unwrapped<Message> unwrap(
      Address address, Bytes bytes, UnaryOperator<Bytes> linkStates) {
    return ddml.unwrap(new MessageLayout(this, address, linkStates), bytes);
  }

  /** The same, with nothing for junk. */
  public Optional<Ddml.Unwrapped<Message>> tryUnwrap(
      Address address, Bytes bytes, UnaryOperator<Bytes> linkStates) {
    try {
      return Optional.of(unwrap(address, bytes, linkStates));
    } catch (DdmlException junk) {
      return Optional.empty();
    }
  }

  Optional<Bytes> preShared(Identifier id) {
    return Optional.ofNullable(preShared.get(id));
  }

  boolean isPadded() {
    return padded;
  }

  private static Address addressOf(
      Ddml ddml, Bytes channel, Identifier sender, Bytes link, long seq) {
    Bytes number = Bytes.of(ByteBuffer.allocate(Long.BYTES).putLong(0, seq));
    return new Address(
        channel,
        ddml.spongos()
            .absorb(channel)
            .absorb(sender.bytes())
            .absorb(link)
            .absorb(number)
            .commit()
            .squeeze(12));
  }
}
