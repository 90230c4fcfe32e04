package dev.sluice.protocol.iota.internal.message;

import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Commands;
import dev.sluice.protocol.iota.ddml.Layout;
import dev.sluice.protocol.iota.ddml.Type;
import dev.sluice.protocol.iota.internal.message.Content.Keyload;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The content of a Keyload: a nonce, a slot with the session key for each recipient, a signature.
 */
record KeyloadLayout(Messages messages) implements Layout<Content> {
  /** A recipient and the key in its slot, which is empty for a slot that stays shut. */
  private record Slot(Identifier recipient, Bytes key) {}

  private record Slots(List<Slot> slots, Bytes hash) {}

  @Override
  public Content describe(Commands<Content> ddml) {
    Bytes nonce = ddml.absorb(Type.fixed(16), content -> ((Keyload) content).nonce());
    Slots list = ddml.fork(() -> ddml.nested(this::slots, content -> slotsOf((Keyload) content)));
    List<Identifier> listed = list.slots().stream().map(Slot::recipient).toList();
    List<Identifier> recipients = listed.stream().filter(id -> Cutoff.in(id).isEmpty()).toList();
    Optional<Bytes> key =
        list.slots().stream().map(Slot::key).filter(found -> !found.isEmpty()).findFirst();
    if (key.isEmpty()) {
      ddml.guard(recipients.stream().noneMatch(this::isNearlyOwn), "a recipient is damaged");
      ddml.skip(Type.fixed(64), signature -> Bytes.EMPTY);
      return new Content.Unreadable(Content.Kind.KEYLOAD, recipients, BranchName.in(nonce));
    }
    ddml.external(key.get());
    ddml.fork(
        () -> {
          ddml.external(list.hash()).sign(messages.author().bytes());
          return true;
        });
    ddml.guard(
        recipients.stream().allMatch(id -> id.isPreShared() || messages.ddml().isSound(id.bytes())),
        "a recipient's key is not sound, so anyone might read what follows");
    return new Keyload(
        nonce,
        recipients,
        key.get(),
        listed.stream().flatMap(id -> Cutoff.in(id).stream()).toList());
  }

  /** A damaged identifier must not pass for a removal, and without a slot no signature shows it. */
  private boolean isNearlyOwn(Identifier listed) {
    byte[] theirs = listed.bytes().toArray();
    return Stream.concat(Stream.of(messages.self()), messages.held().stream().map(PreSharedKey::id))
        .map(own -> own.bytes().toArray())
        .filter(own -> own.length == theirs.length)
        .anyMatch(
            own -> IntStream.range(0, own.length).filter(i -> own[i] != theirs[i]).count() <= 2);
  }

  private Slots slots(Commands<Slots> ddml) {
    return new Slots(
        ddml.repeated(Keyload.MAX_RECIPIENTS, this::slot, Slots::slots), ddml.squeeze(64));
  }

  private Slot slot(Commands<Slot> ddml) {
    Identifier recipient = ddml.nested(MessageLayout.IDENTIFIER, Slot::recipient);
    return new Slot(recipient, ddml.fork(() -> key(ddml, recipient)));
  }

  private Bytes key(Commands<Slot> ddml, Identifier recipient) {
    if (Cutoff.in(recipient).isPresent()) {
      ddml.skip(MessageLayout.KEY, slot -> messages.ddml().random(32));
      return Bytes.EMPTY;
    }
    Optional<Bytes> preShared = messages.preShared(recipient);
    if (preShared.isPresent()) {
      return ddml.external(preShared.get()).commit().mask(MessageLayout.KEY, Slot::key);
    }
    if (!recipient.isPreShared() && (!ddml.isUnwrapping() || recipient.equals(messages.self()))) {
      return ddml.seal(recipient.bytes(), Slot::key);
    }
    ddml.guard(
        ddml.isUnwrapping(),
        "the pre-shared key " + recipient + " is missing; give it again or revoke it");
    ddml.skip(Type.fixed(recipient.isPreShared() ? 32 : 64), Slot::key);
    return Bytes.EMPTY;
  }

  private static Slots slotsOf(Keyload keyload) {
    return new Slots(
        Stream.concat(
                keyload.recipients().stream(), keyload.cutoffs().stream().map(Cutoff::asRecipient))
            .map(id -> new Slot(id, keyload.key()))
            .toList(),
        Bytes.EMPTY);
  }
}
