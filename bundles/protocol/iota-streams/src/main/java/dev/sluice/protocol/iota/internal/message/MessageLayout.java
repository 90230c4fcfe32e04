package dev.sluice.protocol.iota.internal.message;

import static dev.sluice.protocol.iota.ddml.Type.BYTES;
import static dev.sluice.protocol.iota.ddml.Type.U16;
import static dev.sluice.protocol.iota.ddml.Type.U64;
import static dev.sluice.protocol.iota.ddml.Type.U8;

import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Branching;
import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.Payloads;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Commands;
import dev.sluice.protocol.iota.ddml.Layout;
import dev.sluice.protocol.iota.ddml.Type;
import dev.sluice.protocol.iota.internal.message.Content.Announce;
import dev.sluice.protocol.iota.internal.message.Content.Data;
import dev.sluice.protocol.iota.internal.message.Content.Kind;
import dev.sluice.protocol.iota.internal.message.Content.Sequence;
import dev.sluice.protocol.iota.internal.message.Content.Subscribe;
import dev.sluice.protocol.iota.internal.message.Content.Unreadable;
import dev.sluice.protocol.iota.internal.message.Content.Unsubscribe;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * A whole message at one address: HDF, one final PCF and the content. The fields that the format
 * leaves unauthenticated are held to their one right value, so that no bit of a packet can change.
 */
record MessageLayout(Messages messages, Address address, UnaryOperator<Bytes> linkStates)
    implements Layout<Message> {
  static final Type<Bytes> KEY = Type.fixed(32);
  private static final Type<Bytes> PSK_ID = Type.fixed(16);
  private static final Type<Bytes> ID = Type.fixed(12);
  private static final Type<Long> U24 = Type.unsigned(3);
  private static final List<Kind> KINDS = List.of(Kind.values());
  private static final List<Branching> BRANCHINGS = List.of(Branching.values());

  /** A masked identifier: a tag, and then a public key or a PSK id. */
  static final Layout<Identifier> IDENTIFIER =
      ddml -> {
        long tag = ddml.mask(U8, id -> id.isPreShared() ? 1L : 0L);
        ddml.guard(tag <= 1, "an identifier has an unknown tag");
        return new Identifier(ddml.mask(tag == 0 ? KEY : PSK_ID, Identifier::bytes));
      };

  @Override
  public Message describe(Commands<Message> ddml) {
    ddml.absorb(U8, encoding -> 0L);
    ddml.guard(ddml.absorb(U8, version -> 0L) == 0, "the version is not that of IOTA Streams 1");
    long typeAndLength = ddml.skip(U16, m -> ((long) KINDS.indexOf(m.content().kind()) << 12) | 1);
    int type = (int) (typeAndLength >> 12);
    ddml.guard(type < KINDS.size() && (typeAndLength & 0xFFF) == 1, "the type or length is wrong");
    Kind kind = KINDS.get(type);
    ddml.external(Bytes.of(new byte[] {(byte) (type << 4)}));
    ddml.guard(ddml.absorb(U8, frame -> (long) Frames.HEADER) == Frames.HEADER, "there is no HDF");
    ddml.guard(ddml.skip(U24, count -> 0L) == 0, "the message is in fragments");
    ddml.external(address.channel()).external(address.id());
    Bytes link = link(ddml, kind);
    long seq = ddml.skip(U64, Message::seq);
    Identifier sender = ddml.nested(IDENTIFIER, Message::sender);
    ddml.guard(ddml.absorb(U8, frame -> (long) Frames.FINAL) == Frames.FINAL, "there is no PCF");
    ddml.guard(ddml.skip(U24, number -> 1L) == 1, "the PCF is not the first");
    ddml.guard(seq >>> 32 == 0, "the sequence number is too large");
    ddml.guard(
        !ddml.isUnwrapping() || messages.address(sender, link, seq).equals(address),
        "the header belongs to another address");

    Content content = content(ddml, kind, sender, link);
    if (messages.isPadded()) {
      Bytes padding = ddml.rest();
      ddml.guard(padding.equals(Bytes.of(new byte[padding.length()])), "the padding is not zero");
    }
    return new Message(sender, link, seq, content);
  }

  private Bytes link(Commands<Message> ddml, Kind kind) {
    if (kind == Kind.ANNOUNCE) {
      ddml.guard(ddml.absorb(BYTES, m -> Bytes.EMPTY).isEmpty(), "an Announce has a link");
      return Message.NO_LINK;
    }
    ddml.guard(ddml.absorb(Type.SIZE, m -> 52L) == 52, "the link is no address");
    Bytes channel = ddml.absorb(Type.fixed(40), m -> address.channel());
    ddml.guard(channel.equals(address.channel()), "the link leads into another channel");
    return ddml.absorb(ID, Message::link);
  }

  private Content content(Commands<Message> ddml, Kind kind, Identifier sender, Bytes link) {
    if (kind == Kind.ANNOUNCE || kind == Kind.KEYLOAD) {
      ddml.guard(sender.equals(messages.author()), "the sender is not the Author");
    }
    boolean joined = kind == Kind.ANNOUNCE || join(ddml, link);
    if (!joined && kind != Kind.SEQUENCE) {
      return unreadable(ddml, kind);
    }
    return switch (kind) {
      case ANNOUNCE -> announce(ddml, sender);
      case KEYLOAD -> ddml.nested(new KeyloadLayout(messages), Message::content);
      case SEQUENCE -> sequence(ddml, sender, joined);
      case SIGNED, TAGGED -> packet(ddml, sender, kind == Kind.SIGNED);
      case SUBSCRIBE -> subscribe(ddml, sender);
      case UNSUBSCRIBE -> unsubscribe(ddml, sender);
    };
  }

  private boolean join(Commands<Message> ddml, Bytes link) {
    ddml.guard(
        ddml.skip(ID, Message::link).equals(link), "header and content name different links");
    Bytes state = linkStates.apply(link);
    if (!state.isEmpty()) {
      ddml.join(state);
    }
    return !state.isEmpty();
  }

  private static Content announce(Commands<Message> ddml, Identifier sender) {
    requireSender(ddml, ddml.absorb(KEY, m -> sender.bytes()), sender);
    long flags =
        ddml.absorb(U8, m -> (long) BRANCHINGS.indexOf(((Announce) m.content()).branching()));
    ddml.guard(flags < BRANCHINGS.size(), "the kind of branching is unknown");
    ddml.sign(sender.bytes());
    return new Announce(BRANCHINGS.get((int) flags));
  }

  /**
   * It can be followed without its parent, which a forger could otherwise use to break the chain.
   */
  private static Content sequence(Commands<Message> ddml, Identifier sender, boolean joined) {
    if (joined) {
      requireSender(ddml, ddml.nested(IDENTIFIER, Message::sender).bytes(), sender);
    } else {
      ddml.skip(Type.fixed(1 + sender.bytes().length()), m -> Bytes.EMPTY);
    }
    long seq = ddml.skip(U64, m -> ((Sequence) m.content()).seq());
    return new Sequence(seq, ddml.absorb(ID, m -> ((Sequence) m.content()).link()));
  }

  private static Content packet(Commands<Message> ddml, Identifier sender, boolean signed) {
    if (signed) {
      requireSender(ddml, ddml.absorb(KEY, m -> sender.bytes()), sender);
    }
    Bytes open = ddml.absorb(BYTES, m -> ((Data) m.content()).payloads().open());
    Bytes masked = ddml.mask(BYTES, m -> ((Data) m.content()).payloads().masked());
    ddml.guard(open.length() + masked.length() <= Payloads.MAX_BYTES, "the packet is too large");
    if (signed) {
      ddml.sign(sender.bytes());
    } else {
      ddml.mac();
    }
    return new Data(new Payloads(open, masked, signed));
  }

  private Content subscribe(Commands<Message> ddml, Identifier sender) {
    if (ddml.isUnwrapping() && !messages.self().equals(messages.author())) {
      return unreadable(ddml, Kind.SUBSCRIBE);
    }
    Bytes key =
        ddml.seal(messages.author().bytes(), m -> ((Subscribe) m.content()).unsubscribeKey());
    requireSender(ddml, ddml.mask(KEY, m -> sender.bytes()), sender);
    ddml.sign(sender.bytes());
    return new Subscribe(key);
  }

  private static Content unsubscribe(Commands<Message> ddml, Identifier sender) {
    requireSender(ddml, ddml.absorb(KEY, m -> sender.bytes()), sender);
    ddml.sign(sender.bytes());
    return new Unsubscribe();
  }

  private static Content unreadable(Commands<Message> ddml, Kind kind) {
    ddml.guard(ddml.isUnwrapping(), "the link state is missing");
    ddml.rest();
    return new Unreadable(kind, List.of(), BranchName.MAIN);
  }

  private static void requireSender(Commands<Message> ddml, Bytes key, Identifier sender) {
    ddml.guard(key.equals(sender.bytes()), "the key in the content is not the sender's");
  }
}
