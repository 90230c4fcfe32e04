package dev.sluice.protocol.iota;

import static dev.sluice.protocol.iota.Shelf.IOTA;
import static dev.sluice.protocol.iota.Shelf.secret;
import static dev.sluice.protocol.iota.Shelf.texts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.internal.message.Envelope;
import dev.sluice.protocol.iota.internal.session.Session;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Removals, collisions and branches. */
class WritersTest {
  @TempDir Path state;
  private final Shelf shelf = new Shelf();
  private Author author;
  private Subscriber alice;
  private Subscriber bob;

  private void create(Branching branching) {
    author = IOTA.withState(state).create(shelf, new Seed("author"), branching);
    alice = open("alice", shelf);
    bob = open("bob", shelf);
    author.accept(alice.subscribe(), bob.subscribe());
  }

  private Subscriber open(String seed, Transport transport) {
    return IOTA.withState(state).subscriber(transport, new Seed(seed), author.announcement());
  }

  /** The shelf as it is now, with what is then sent through the result. */
  private Transport frozen(Runnable beforeFirstSend) {
    var seen = new HashSet<>(shelf.messages.keySet());
    return new Transport() {
      private boolean sent;

      @Override
      public void send(Address address, Bytes message) {
        if (!sent) {
          beforeFirstSend.run();
        }
        sent = true;
        shelf.send(address, message);
      }

      @Override
      public Stream<Bytes> fetch(Address address) {
        return sent || seen.contains(address) ? shelf.fetch(address) : Stream.empty();
      }
    };
  }

  @ParameterizedTest
  @EnumSource(names = {"SINGLE_BRANCH", "MULTI_BRANCH"})
  void removedMemberIsRefusedUntilItIsAdmittedAgain(Branching branching) {
    create(branching);
    alice.publish(secret("before"));
    author.revoke(alice.identifier());

    assertThatThrownBy(() -> open("alice", shelf).publish(secret("after")))
        .hasMessageContaining("leaves the key");
    author.admit(alice.identifier());
    alice.publish(secret("again"));
    assertThat(texts(bob.read())).containsExactly("before", "again");
  }

  @Test
  void whatARemovedMemberWritesRegardlessIsSetAside() {
    create(Branching.MULTI_BRANCH);
    alice.publish(secret("before"));
    author.publish(Collections.nCopies(5, secret("padding")));
    PacketReader follower = bob.read();
    texts(follower);
    Subscriber blind = open("alice", frozen(() -> {}));
    author.revoke(alice.identifier());
    assertThat(texts(follower)).isEmpty();
    blind.publish(secret("after"));

    PacketReader reader = author.read();
    assertThat(texts(reader)).contains("before").doesNotContain("after");
    assertThat(reader.findings()).isEqualTo(new Findings(List.of(), 0, 1));
    assertThat(texts(bob.resume(follower.bookmark(), Writers.MEMBERS))).isEmpty();
    assertThat(texts(author.read(Writers.ANY))).contains("before", "after");
    assertThat(author.members()).containsExactly(bob.identifier());
  }

  @Test
  void loserOfACollisionIsToldAtOnceAndRejoins() {
    create(Branching.SINGLE_BRANCH);
    Subscriber slow = open("bob", frozen(() -> alice.publish(secret("alice"))));

    assertThatThrownBy(() -> slow.publish(secret("lost"))).hasMessageContaining("collided");
    bob.publish(secret("bob"));
    PacketReader reader = author.read();
    assertThat(texts(reader)).containsExactly("alice", "bob");
    assertThat(reader.findings()).isEqualTo(new Findings(List.of(), 0, 1));
  }

  @Test
  void writerThatIsOvertakenLaterIsToldAtItsNextWriteAndFollowersChangeOver() {
    create(Branching.SINGLE_BRANCH);
    PacketReader follower = author.read();
    Runnable overtaken =
        () -> {
          bob.publish(List.of(secret("lost 1"), secret("lost 2")));
          assertThat(texts(follower)).hasSize(2);
        };
    open("alice", frozen(overtaken)).publish(secret("alice"));

    assertThatThrownBy(() -> open("bob", shelf).publish(secret("bob")))
        .hasMessageContaining("collided");
    bob.publish(secret("bob"));
    assertThat(texts(author.read())).containsExactly("alice", "bob");
    assertThat(Stream.generate(() -> texts(follower)).limit(30).flatMap(List::stream))
        .containsExactly("alice", "bob");
  }

  @ParameterizedTest
  @CsvSource({"author, 0", "author, 1", "alice, 0", "alice, 1"})
  void sendThatWasCutOffDoesNotOvertakeWhatOthersHaveWrittenSince(String seed, int sends) {
    create(Branching.SINGLE_BRANCH);
    Participant unlucky = seed.equals("author") ? author : alice;
    cutOff(sends, () -> unlucky.publish(List.of(secret("early"), secret("cut off"))));
    bob.publish(secret("bob"));

    Participant restarted =
        seed.equals("author")
            ? IOTA.withState(state).author(shelf, new Seed(seed), author.announcement())
            : open(seed, shelf);
    restarted.publish(secret("again"));
    unlucky.publish(secret("and again"));

    assertThat(texts(bob.read())).hasSize(sends + 3).endsWith("bob", "again", "and again");
    assertThat(shelf.offered.stream().distinct().map(Envelope::address)).doesNotHaveDuplicates();
  }

  @Test
  void removalThatWasCutOffCostsNoPacketAndCanBeMadeAgain() {
    create(Branching.SINGLE_BRANCH);
    cutOff(0, () -> author.revoke(alice.identifier()));
    bob.publish(secret("bob"));

    author.revoke(alice.identifier());

    assertThat(author.members()).containsExactly(bob.identifier());
    assertThat(texts(bob.read())).containsExactly("bob");
  }

  @ParameterizedTest
  @EnumSource(Branching.class)
  void removalThatGotThroughLateCanBeAskedForAgain(Branching branching) {
    create(branching);
    cutOff(0, () -> author.revoke(alice.identifier()));

    author.revoke(alice.identifier());

    assertThat(author.members()).containsExactly(bob.identifier());
    assertThatThrownBy(() -> author.revoke(open("stranger", shelf).identifier()))
        .hasMessageContaining("is not a member");
  }

  @Test
  void writerWhoseSendWasCutOffStillHearsOfAnEarlierCollision() {
    create(Branching.SINGLE_BRANCH);
    Runnable overtaken =
        () -> {
          bob.publish(secret("lost"));
          cutOff(0, () -> bob.publish(secret("cut off")));
        };
    open("alice", frozen(overtaken)).publish(List.of(secret("one"), secret("two")));

    assertThatThrownBy(() -> bob.publish(secret("bob"))).hasMessageContaining("collided");
    bob.publish(secret("bob"));
    assertThat(texts(author.read())).containsExactly("one", "two", "bob");
  }

  @Test
  void storeThatHidesASendAndThenShowsItsStartCannotHaveAnAddressUsedTwice() {
    create(Branching.SINGLE_BRANCH);
    List<Address> hidden = alice.publish(List.of(secret("one"), secret("two")));
    List<Bytes> first = shelf.messages.remove(hidden.get(0));
    shelf.messages.remove(hidden.get(1));
    bob.publish(secret("bob"));
    open("alice", shelf).publish(secret("three"));
    shelf.messages.put(hidden.get(0), first);

    assertThatThrownBy(() -> open("alice", shelf).publish(secret("four")))
        .hasMessageContaining("collided");
    assertThatThrownBy(() -> open("alice", shelf).publish(secret("four")))
        .hasMessageContaining("have the Author rekey");
    author.admit();
    open("alice", shelf).publish(secret("four"));
    assertThat(shelf.offered.stream().distinct().map(Envelope::address)).doesNotHaveDuplicates();
  }

  private void cutOff(int sends, Runnable write) {
    shelf.sendsLeft = sends;
    assertThatThrownBy(write::run).hasMessageContaining("out of reach");
    shelf.sendsLeft = Integer.MAX_VALUE;
  }

  @Test
  void writeCostsNoMoreForAllThatWasWrittenBefore() {
    create(Branching.SINGLE_BRANCH);
    long early = fetchesOfTheLastOf(20, () -> bob.publish(secret("packet")));
    assertThat(fetchesOfTheLastOf(20, () -> bob.publish(secret("packet")))).isEqualTo(early);

    Runnable withinAStream = () -> ((Session) bob).publishWithinStream(List.of(secret("piece")));
    assertThat(fetchesOfTheLastOf(40, withinAStream)).isEqualTo(early);
  }

  private long fetchesOfTheLastOf(int times, Runnable write) {
    long before = 0;
    for (int i = 0; i < times; i++) {
      before = shelf.fetches;
      write.run();
    }
    return shelf.fetches - before;
  }

  @Test
  void streamThatIsOvertakenFarBackFailsAtItsEnd() {
    create(Branching.SINGLE_BRANCH);
    Runnable pieces =
        () -> {
          for (int i = 0; i < 40; i++) {
            ((Session) bob).publishWithinStream(List.of(secret("lost")));
          }
        };
    open("alice", frozen(pieces)).publish(secret("alice"));

    assertThatThrownBy(() -> bob.publish(secret("end"))).hasMessageContaining("collided");
    bob.publish(secret("bob"));
    assertThat(texts(author.read())).containsExactly("alice", "bob");
  }

  @Test
  void streamWhoseStartIsBuriedUnderAnotherMembersPacketsFailsAtItsEnd() {
    create(Branching.SINGLE_BRANCH);
    Runnable buried =
        () -> {
          ((Session) bob).publishMarked(secret("lost"));
          alice.publish(Stream.generate(() -> secret("lost too")).limit(20).toList());
          ((Session) bob).publishWithinStream(List.of(secret("lost")));
        };
    IOTA.author(frozen(buried), new Seed("author"), author.announcement())
        .publish(secret("author"));

    assertThatThrownBy(() -> bob.publish(secret("end"))).hasMessageContaining("collided");
  }

  @Test
  void branchesHaveReadersAndWritersOfTheirOwn() {
    create(Branching.MULTI_BRANCH);
    Author payroll = IOTA.withState(state).author(shelf, new Seed("author"), author.announcement());
    payroll.useBranch("Payroll");
    payroll.admit(alice.identifier());
    Subscriber clerk = open("alice", shelf);
    clerk.useBranch("payroll");
    Subscriber intruder = open("bob", shelf);
    intruder.useBranch("payroll");

    clerk.publish(secret("wages"));
    alice.publish(secret("news"));
    bob.publish(secret("more news"));
    assertThatThrownBy(() -> intruder.publish(secret("no"))).hasMessageContaining("this branch");
    assertThat(texts(bob.read())).containsExactlyInAnyOrder("news", "more news");
    assertThat(texts(alice.read())).containsExactlyInAnyOrder("wages", "news", "more news");
    assertThat(texts(payroll.read())).containsExactly("wages");

    author.revoke(alice.identifier());
    assertThat(payroll.members()).isEmpty();
    assertThat(author.members()).containsExactly(bob.identifier());
    assertThatThrownBy(() -> clerk.publish(secret("no"))).hasMessageContaining("leaves the key");
  }
}
