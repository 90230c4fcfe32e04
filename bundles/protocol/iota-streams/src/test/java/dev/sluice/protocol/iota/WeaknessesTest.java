package dev.sluice.protocol.iota;

import static dev.sluice.protocol.iota.Shelf.IOTA;
import static dev.sluice.protocol.iota.Shelf.secret;
import static dev.sluice.protocol.iota.Shelf.texts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.internal.message.Content;
import dev.sluice.protocol.iota.internal.message.Envelope;
import dev.sluice.protocol.iota.internal.message.Message;
import dev.sluice.protocol.iota.internal.message.Messages;
import dev.sluice.protocol.iota.internal.session.Seat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * What the original implementation gets wrong, and this one must not.
 *
 * <ol>
 *   <li>Its state export shows the private key. Ours is another format, without the key.
 *   <li>A sender with a pre-shared key leaks its first masked bytes. Here such a key never sends,
 *       though such packets are still read.
 *   <li>Two packets for one address share a keystream. State is saved before a send; see also
 *       {@code HeavyWorkTest}.
 *   <li>Any key may sign an Announce. It must be the channel's.
 *   <li>The header's number is not authenticated. The header must hash to its address.
 *   <li>A signer may be anyone. It must be the sender, and the Author or listed in the Keyload
 *       above. A tag names nobody.
 *   <li>A forged Sequence moves the reader. It is only a hint.
 *   <li>So does an unverified Keyload. The verified position is still watched.
 *   <li>A second message hides the first. All are tried, and two valid ones are a conflict.
 *   <li>Junk makes polling endless. Reading ends after a round without progress.
 *   <li>Sizes are allocated unchecked. They are checked first, and only the shortest form is taken,
 *       with no trailing bytes; {@code DdmlTest} and {@code FramingTest} hold that.
 *   <li>Keys of small order are accepted. They are refused.
 *   <li>Masking before a Keyload protects nothing. It is refused without {@code unprotected}.
 *   <li>Seeds are hashed fast and unpadded. Ours have 256 bits, and NUL is refused.
 *   <li>An old Subscribe undoes a removal. It is refused, and a removal sends a Keyload.
 * </ol>
 */
class WeaknessesTest {
  private static final Seed AUTHOR = new Seed("author");
  private static final Bytes GUESS = Bytes.of(new byte[32]);

  @TempDir Path state;
  private final Shelf shelf = new Shelf();
  private Author author;
  private Subscriber alice;
  private Messages eve;

  private void create(Branching branching) {
    author = IOTA.withState(state).create(shelf, AUTHOR, branching);
    alice = IOTA.subscriber(shelf, new Seed("alice"), author.announcement());
    eve = Shelf.messagesOf("eve", author.announcement());
  }

  private Address createWithAlice(Branching branching) {
    create(branching);
    return author.accept(alice.subscribe());
  }

  private Bytes at(Address address) {
    return shelf.messages.get(address).get(0);
  }

  /** The link state of the Announce, or of a Keyload below it as Alice knows it. */
  private Bytes stateOf(Address address) {
    Messages reader = Shelf.messagesOf("alice", address);
    return reader.unwrap(address, at(address), link -> stateOf(author.announcement())).linkState();
  }

  private Address forge(Messages forger, Message message, Bytes joined) {
    Address address = forger.address(message);
    shelf.send(address, forger.wrap(address, message, joined).bytes());
    return address;
  }

  private static Content tagged(String text) {
    return new Content.Data(Payloads.tagged(Bytes.EMPTY, Bytes.utf8(text)));
  }

  @Test
  void savedStateIsEncryptedVersionedAndAuthenticated() throws IOException {
    Address keyload = createWithAlice(Branching.MULTI_BRANCH);
    Path file = state.resolve(Seat.fileName(author.announcement(), author.identifier()) + ".state");
    Bytes saved = Bytes.of(Files.readAllBytes(file));

    assertThat(saved.hex()).doesNotContain(stateOf(keyload).hex(), alice.identifier().toString());
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
    Files.write(file, Shelf.flip(saved, 800).toArray());
    assertThatThrownBy(author::members).hasMessageContaining("damaged");
    Files.write(file, Shelf.flip(saved, 8 * 11 + 6).toArray());
    assertThatThrownBy(author::members).hasMessageContaining("upgrade Sluice");
  }

  @Test
  void aPreSharedKeyReadsButNeverSends() {
    create(Branching.SINGLE_BRANCH);
    author.admit(author.hold(new Seed("shared")));
    alice.hold(new Seed("shared"));
    assertThatThrownBy(() -> alice.publish(secret("no"))).hasMessageContaining("no Keyload lists");
  }

  @ParameterizedTest
  @CsvSource({"SINGLE_BRANCH, 0", "MULTI_BRANCH, 0", "MULTI_BRANCH, 1"})
  void aSendThatWasCutOffIsRepeatedAndItsAddressNeverReused(Branching branching, int sends) {
    createWithAlice(branching);
    shelf.sendsLeft = sends;
    assertThatThrownBy(() -> author.publish(secret("first"))).isInstanceOf(StreamException.class);
    shelf.sendsLeft = Integer.MAX_VALUE;

    IOTA.withState(state).author(shelf, AUTHOR, author.announcement()).publish(secret("second"));

    assertThat(shelf.offered.stream().distinct().map(Envelope::address)).doesNotHaveDuplicates();
    assertThat(texts(alice.read())).containsExactly("first", "second");
  }

  @Test
  void aPacketWithoutItsSequenceIsAdoptedWhenTheStateIsLost() {
    createWithAlice(Branching.MULTI_BRANCH);
    shelf.sendsLeft = 1;
    assertThatThrownBy(() -> author.publish(secret("first"))).isInstanceOf(StreamException.class);
    shelf.sendsLeft = Integer.MAX_VALUE;

    IOTA.author(shelf, AUTHOR, author.announcement()).publish(secret("second"));

    assertThat(shelf.offered.stream().distinct().map(Envelope::address)).doesNotHaveDuplicates();
    assertThat(texts(alice.read())).containsExactly("first", "second");
  }

  @Test
  void anAnnounceOfAnotherKeyIsRefused() {
    create(Branching.SINGLE_BRANCH);
    Address other = IOTA.create(shelf, new Seed("eve"), Branching.SINGLE_BRANCH).announcement();
    var claim =
        new Message(eve.self(), Message.NO_LINK, 0, new Content.Announce(Branching.SINGLE_BRANCH));
    Bytes signedForThisAddress =
        Shelf.messagesOf("eve", other).wrap(author.announcement(), claim, Bytes.EMPTY).bytes();
    shelf.messages.put(author.announcement(), List.of(signedForThisAddress));

    assertThatThrownBy(() -> IOTA.subscriber(shelf, new Seed("bob"), author.announcement()))
        .hasMessageContaining("no valid Announce");
  }

  @Test
  void aHeaderMustLeadToItsOwnAddress() {
    Address keyload = createWithAlice(Branching.SINGLE_BRANCH);
    Address next = eve.address(author.identifier(), keyload.id(), 3);
    shelf.send(
        next,
        eve.wrap(
                next,
                new Message(author.identifier(), keyload.id(), 900, tagged("jump")),
                stateOf(keyload))
            .bytes());
    author.publish(secret("real"));

    assertThat(texts(alice.read())).containsExactly("real");
  }

  @Test
  void tagsProveNoSenderAndPoliciesChooseWriters() {
    createWithAlice(Branching.MULTI_BRANCH);
    author.publish(List.of(secret("signed"), Payloads.tagged(Bytes.EMPTY, Bytes.utf8("tagged"))));
    alice.publish(secret("alice"));

    assertThat(Shelf.packets(alice.read()))
        .filteredOn(packet -> packet.signer().isEmpty())
        .hasSize(1);
    assertThat(texts(alice.read(Writers.SIGNED))).containsExactlyInAnyOrder("signed", "alice");
    assertThat(texts(alice.read(Writers.AUTHOR))).containsExactly("signed");
  }

  @Test
  void forgedSequencesHideNothing() {
    createWithAlice(Branching.MULTI_BRANCH);
    PacketReader reader = author.read();
    Bytes previous = author.announcement().id();
    for (long seq = 2; seq < 60; seq++) {
      forge(eve, new Message(alice.identifier(), Message.NO_LINK, seq, tagged("bait")), GUESS);
      previous =
          forge(
                  eve,
                  new Message(
                      alice.identifier(), previous, 1, new Content.Sequence(seq, Message.NO_LINK)),
                  GUESS)
              .id();
    }
    assertThat(texts(reader)).isEmpty();

    alice.publish(List.of(secret("one"), secret("two")));

    assertThat(texts(reader)).containsExactly("one", "two");
  }

  @Test
  void aKeyloadWithoutASlotGrantsNothingAndMovesNobody() {
    create(Branching.SINGLE_BRANCH);
    Bytes announce = author.announcement().id();
    Address next = eve.address(author.identifier(), announce, 2);
    var keyload = new Content.Keyload(GUESS.slice(0, 16), List.of(eve.self()), GUESS);
    Bytes genuine =
        Shelf.messagesOf("author", next)
            .wrap(
                next,
                new Message(author.identifier(), announce, 2, keyload),
                stateOf(author.announcement()))
            .bytes();
    shelf.send(next, Shelf.flip(genuine, 8 * genuine.length() - 100));
    forge(
        eve,
        new Message(eve.self(), announce, 2, new Content.Data(secret("eve"))),
        stateOf(author.announcement()));
    PacketReader reader = alice.read();
    assertThat(texts(reader)).isEmpty();

    author.accept(alice.subscribe());
    author.publish(secret("real"));

    assertThat(texts(reader)).containsExactly("real");
  }

  @Test
  void noBitOfAKeyloadCanChangeOutsideOtherReadersSlots() {
    Address address = createWithAlice(Branching.SINGLE_BRANCH);
    Messages reader = Shelf.messagesOf("alice", address);
    Bytes parent = stateOf(author.announcement());
    Bytes keyload = at(address);
    int authorsSlot = keyload.length() - 64 - (33 + 64) - 64;
    for (int bit = 0; bit < 8 * keyload.length(); bit++) {
      boolean opens =
          reader
              .tryUnwrap(address, Shelf.flip(keyload, bit), link -> parent)
              .filter(found -> !(found.message().content() instanceof Content.Unreadable))
              .isPresent();
      assertThat(opens)
          .as("bit %d", bit)
          .isEqualTo(bit / 8 >= authorsSlot && bit / 8 < authorsSlot + 64);
    }
  }

  @ParameterizedTest
  @EnumSource(Branching.class)
  void junkAtEveryAddressNeitherBlocksNorLoops(Branching branching) {
    createWithAlice(branching);
    author.publish(List.of(secret("one"), secret("two")));
    var littered =
        new Transport() {
          @Override
          public void send(Address address, Bytes message) {
            shelf.send(address, message);
          }

          @Override
          public Stream<Bytes> fetch(Address address) {
            Stream<Bytes> real =
                shelf
                    .fetch(address)
                    .flatMap(one -> Stream.of(Shelf.flip(one, 8 * one.length() - 9), one, one));
            return Stream.concat(Stream.of(Bytes.EMPTY, GUESS, at(author.announcement())), real);
          }
        };
    Subscriber reader = IOTA.subscriber(littered, new Seed("alice"), author.announcement());

    assertThat(Shelf.packets(reader.read())).hasSize(2).noneMatch(Packet::conflict);
    assertThat(texts(IOTA.subscriber(littered, new Seed("eve"), author.announcement()).read()))
        .isEmpty();
  }

  @Test
  void ofTwoValidMessagesTheSignedOneWinsAndTheConflictIsReported() {
    Address keyload = createWithAlice(Branching.SINGLE_BRANCH);
    Address real = author.publish(secret("real"));
    forge(
        eve,
        new Message(author.identifier(), keyload.id(), 3, tagged("by a member")),
        stateOf(keyload));
    Collections.reverse(shelf.messages.get(real));

    assertThat(Shelf.packets(alice.read()))
        .containsExactly(
            new Packet(
                real, Optional.of(author.identifier()), Bytes.EMPTY, Bytes.utf8("real"), true));
  }

  @Test
  void aKeyOfSmallOrderIsNeverAdmitted() {
    create(Branching.SINGLE_BRANCH);
    assertThatThrownBy(() -> author.admit(new Identifier(Shelf.flip(GUESS, 0))))
        .hasMessageContaining("not sound");
    assertThat(author.members()).isEmpty();
  }

  @Test
  void maskingWithoutAKeyloadTakesInsisting() {
    create(Branching.SINGLE_BRANCH);
    assertThatThrownBy(() -> author.publish(secret("exposed"))).hasMessageContaining("no Keyload");
    author.allowUnprotected();
    author.publish(secret("exposed"));
    assertThat(texts(alice.read())).containsExactly("exposed");
  }

  @Test
  void seedsAreLongAndHoldNoNul() throws IOException {
    assertThat(Seed.generate().text()).hasSize(64);
    assertThatThrownBy(() -> new Seed("a\0")).isInstanceOf(IllegalArgumentException.class);
    Path file =
        Files.writeString(
            state.resolve("seed"), "\uFEFFa b\r\n", java.nio.charset.StandardCharsets.UTF_16LE);
    assertThat(Seed.read(file)).isEqualTo(new Seed("a b"));
  }

  @Test
  void anOldSubscribeDoesNotUndoARemoval() {
    createWithAlice(Branching.MULTI_BRANCH);
    author.revoke(alice.identifier());
    Author recovered = IOTA.author(shelf, AUTHOR, author.announcement());
    assertThatThrownBy(() -> recovered.accept(alice.subscribe())).hasMessageContaining("removed");
  }
}
