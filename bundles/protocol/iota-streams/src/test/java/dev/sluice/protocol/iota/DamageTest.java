package dev.sluice.protocol.iota;

import static dev.sluice.protocol.iota.Shelf.IOTA;
import static dev.sluice.protocol.iota.Shelf.secret;
import static dev.sluice.protocol.iota.Shelf.texts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.internal.message.Envelope;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A store that loses or changes messages never passes for whole. */
class DamageTest {
  private static final Seed AUTHOR = new Seed("author");

  private final Shelf shelf = new Shelf();
  private Author author;
  private Subscriber alice;

  private void create(Iota iota, Branching branching) {
    author = iota.create(shelf, AUTHOR, branching);
    alice = iota.subscriber(shelf, new Seed("alice"), author.announcement());
    author.accept(alice.subscribe());
  }

  private List<Address> publish(String... texts) {
    return Stream.of(texts).map(text -> author.publish(secret(text))).toList();
  }

  private void flip(Address address, int bit) {
    Bytes message = shelf.messages.get(address).get(0);
    shelf.messages.get(address).set(0, Shelf.flip(message, bit % (8 * message.length())));
  }

  private void rollBackTo(int sent) {
    shelf.offered.stream().skip(sent).map(Envelope::address).forEach(shelf.messages::remove);
  }

  private static Findings findings(Participant user) {
    PacketReader reader = user.read();
    texts(reader);
    return reader.findings();
  }

  @Test
  void rollbackIsRefusedThoughAnotherMemberLastWroteLongAgo(@TempDir Path state) {
    Iota iota = IOTA.withState(state);
    create(iota, Branching.SINGLE_BRANCH);
    alice.publish(secret("long ago"));
    author.publish(Stream.generate(() -> secret("many")).limit(300).toList());
    int backup = shelf.offered.size();
    publish("one", "two", "three");
    rollBackTo(backup);

    Author restarted = iota.author(shelf, AUTHOR, author.announcement());
    assertThatThrownBy(() -> restarted.publish(secret("behind the gap")))
        .hasMessageContaining("has lost the message");
  }

  @ParameterizedTest
  @EnumSource(Branching.class)
  void damagedAndDeletedEntriesAreNamedUntilTheyAreBack(Branching branching) {
    create(IOTA, branching);
    List<Address> entries = publish("one", "two", "three");
    List<Bytes> intact = List.copyOf(shelf.messages.get(entries.get(1)));

    flip(entries.get(1), 1200);
    assertThat(findings(alice).damage())
        .containsExactly("the message at " + entries.get(1) + " is damaged");

    shelf.messages.remove(entries.get(1));
    PacketReader reader = alice.read();
    assertThat(texts(reader)).startsWith("one").doesNotContain("two");
    assertThat(reader.findings().damage())
        .singleElement()
        .asString()
        .contains("missing", entries.get(branching == Branching.MULTI_BRANCH ? 1 : 2).id().hex());

    shelf.messages.put(entries.get(1), List.of(Bytes.utf8("rubbish"), intact.get(0)));
    assertThat(findings(alice)).isEqualTo(new Findings(List.of(), 0, 0));
  }

  @Property(seed = "19", tries = 150)
  void readerGetsAllOrIsTold(@ForAll Branching branching, @ForAll long seed) {
    new DamageTest().harm(branching, new Random(seed));
  }

  private void harm(Branching branching, Random random) {
    create(IOTA, branching);
    int start = 2; // After the Announce and the Subscribe.
    var written = new ArrayList<String>();
    while (written.size() < 5) {
      if (random.nextInt(4) == 0) {
        author.admit();
      }
      written.add("entry " + written.size());
      boolean byAlice = branching != Branching.SINGLE_DEPTH && random.nextBoolean();
      (byAlice ? alice : author)
          .publish(
              new Payloads(
                  Bytes.EMPTY, Bytes.utf8(written.get(written.size() - 1)), random.nextBoolean()));
    }
    String head = alice.verify().head();
    int victim = start + random.nextInt(shelf.offered.size() - start);
    Address address = shelf.offered.get(victim).address();
    int harm = random.nextInt(3);
    switch (harm) {
      case 0 -> flip(address, random.nextInt(1 << 20));
      case 1 -> shelf.messages.remove(address);
      default -> rollBackTo(victim);
    }

    PacketReader reader = alice.read();
    List<String> read = texts(reader);
    assertThat(written).containsAll(read);
    if (read.size() < written.size()) {
      assertThat(alice.verify(head).findings().damage()).isNotEmpty();
      // Without a head, only a tail that is gone without a trace can go unseen.
      boolean tail =
          !branching.equals(Branching.MULTI_BRANCH) && victim == shelf.offered.size() - 1;
      if (harm == 0 || (harm == 1 && !tail)) {
        assertThat(reader.findings().damage()).isNotEmpty();
      }
    }
  }

  @ParameterizedTest
  @EnumSource(Branching.class)
  void headHoldsAsTheChannelGrowsAndShowsARewrittenPast(Branching branching) {
    create(IOTA, branching);
    int backup = shelf.offered.size();
    publish("paid 10");
    author.admit();
    Audit first = alice.verify();
    Address next = publish("later", "last").get(1);

    assertThat(first.packets()).isEqualTo(1);
    assertThat(author.verify(first.head()).findings().damage()).isEmpty();
    assertThat(texts(alice.readFrom(first.head(), Writers.MEMBERS)))
        .containsExactly("later", "last");
    assertThat(texts(alice.readFrom(next.id().hex(), Writers.MEMBERS))).containsExactly("last");

    rollBackTo(backup);
    assertThat(alice.verify(first.head()).findings().damage())
        .singleElement()
        .asString()
        .contains("ends before");
    author = IOTA.author(shelf, AUTHOR, author.announcement());
    publish("paid 99");
    author.admit();
    assertThat(alice.verify(first.head()).findings().damage())
        .singleElement()
        .asString()
        .contains("differ");
    assertThatThrownBy(() -> alice.verify("1-")).hasMessageContaining("not a head");
  }

  @ParameterizedTest
  @EnumSource(Branching.class)
  void writerRepairsItsLastSendAndRefusesAfterALongerRollback(
      Branching branching, @TempDir Path state) {
    Iota iota = IOTA.withState(state);
    create(iota, branching);
    publish("one");
    int backup = shelf.offered.size();
    publish("two");
    rollBackTo(backup);
    author = iota.author(shelf, AUTHOR, author.announcement());
    publish("three");
    assertThat(texts(alice.read())).containsExactly("one", "two", "three");

    rollBackTo(backup);
    int offered = shelf.offered.size();
    for (Author writer : List.of(author, iota.author(shelf, AUTHOR, author.announcement()))) {
      assertThatThrownBy(() -> writer.publish(secret("four"))).hasMessageContaining("has lost");
      assertThatThrownBy(writer::admit).hasMessageContaining("has lost");
    }
    assertThat(shelf.offered).hasSize(offered);
  }

  @ParameterizedTest
  @EnumSource(Branching.class)
  void writerWithoutItsStateDoesNotWriteOverDamage(Branching branching) {
    create(IOTA, branching);
    flip(publish("one", "two").get(1), 1200);
    author = IOTA.author(shelf, AUTHOR, author.announcement());

    assertThatThrownBy(() -> publish("three")).hasMessageContaining("keystream");
    assertThatThrownBy(() -> publish("three")).hasMessageContaining("keystream");
    author.admit();
    publish("three");
    assertThat(texts(alice.read())).containsExactly("one", "three");
  }

  @Test
  void writerDoesNotCoverAGapInASingleBranchUp(@TempDir Path state) {
    create(IOTA.withState(state), Branching.SINGLE_BRANCH);
    shelf.messages.remove(alice.publish(List.of(secret("one"), secret("two"))).get(0));
    author = IOTA.withState(state).author(shelf, AUTHOR, author.announcement());

    assertThatThrownBy(() -> publish("three")).hasMessageContaining("damaged or missing");
    assertThat(findings(alice).damage()).hasSize(1);
  }

  @ParameterizedTest
  @EnumSource(Branching.class)
  void outsiderIsToldHowManyPacketsStayedShut(Branching branching) {
    create(IOTA, branching);
    publish("one", "two");
    (branching == Branching.SINGLE_DEPTH ? author : alice).publish(secret("three"));
    Subscriber eve = IOTA.subscriber(shelf, new Seed("eve"), author.announcement());
    eve.hold(new Seed("a wrong key"));

    assertThat(findings(eve)).isEqualTo(new Findings(List.of(), 3, 0));
  }
}
