package dev.sluice.protocol.iota;

import static dev.sluice.protocol.iota.Shelf.IOTA;
import static dev.sluice.protocol.iota.Shelf.secret;
import static dev.sluice.protocol.iota.Shelf.texts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.protocol.iota.ddml.Bytes;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ChannelTest {
  private static final Seed AUTHOR = new Seed("author");

  private final Shelf shelf = new Shelf();

  private Subscriber join(Author author, String seed) {
    return IOTA.subscriber(shelf, new Seed(seed), author.announcement());
  }

  @ParameterizedTest
  @EnumSource(Branching.class)
  void membersReadFromTheirAdmissionToTheirRemoval(Branching branching) {
    Author author = IOTA.create(shelf, AUTHOR, branching);
    Subscriber alice = join(author, "alice");
    Subscriber bob = join(author, "bob");
    Subscriber pat = join(author, "pat");
    pat.hold(new Seed("shared"));
    author.accept(alice.subscribe());
    author.publish(secret("one"));
    author.accept(bob.subscribe());
    author.publish(secret("two"));
    author.admit(author.hold(new Seed("shared")));
    author.publish(secret("three"));
    author.revoke(author.leaver(alice.unsubscribe()));
    author.publish(secret("four"));

    assertThat(texts(author.read())).containsExactly("one", "two", "three", "four");
    assertThat(texts(alice.read())).containsExactly("one", "two", "three");
    assertThat(texts(bob.read())).containsExactly("two", "three", "four");
    assertThat(texts(pat.read())).containsExactly("three", "four");
    assertThat(texts(join(author, "eve").read())).isEmpty();
  }

  @Property(seed = "7", tries = 25)
  void anyOrderOfWritersAndRestartsIsReadInEachWritersOrder(
      @ForAll boolean multi, @ForAll @Size(max = 14) List<@IntRange(max = 7) Integer> moves) {
    var fresh = new Shelf();
    Author author =
        IOTA.create(fresh, AUTHOR, multi ? Branching.MULTI_BRANCH : Branching.SINGLE_BRANCH);
    IntFunction<Subscriber> open =
        i -> IOTA.subscriber(fresh, i == 0 ? AUTHOR : new Seed("user " + i), author.announcement());
    var users = new ArrayList<>(List.of(open.apply(0), open.apply(1), open.apply(2)));
    author.accept(users.get(1).subscribe(), users.get(2).subscribe());
    var written = new ArrayList<String>();
    var followed = new ArrayList<String>();
    PacketReader follower = users.get(2).read();
    for (int move : moves) {
      if (move < 6) {
        if (move >= 3) {
          users.set(move % 3, open.apply(move % 3));
        }
        written.add(move % 3 + ":" + written.size());
        users.get(move % 3).publish(secret(written.get(written.size() - 1)));
      } else if (move == 6) {
        author.admit();
      } else {
        follower.next().ifPresent(packet -> followed.add(packet.masked().text()));
        follower = users.get(2).resume(follower.bookmark(), Writers.MEMBERS);
      }
    }
    followed.addAll(texts(follower));

    for (List<String> read : List.of(followed, texts(author.read()))) {
      assertThat(byWriter(read)).isEqualTo(byWriter(written));
    }
  }

  private static Map<Character, List<String>> byWriter(List<String> texts) {
    return texts.stream().collect(Collectors.groupingBy(text -> text.charAt(0)));
  }

  @ParameterizedTest
  @EnumSource(Branching.class)
  void theSeedAloneRecoversTheAuthor(Branching branching) {
    Author author = IOTA.create(shelf, AUTHOR, branching);
    Subscriber alice = join(author, "alice");
    author.accept(alice.subscribe());
    author.publish(secret("before"));

    Author recovered = IOTA.create(shelf, AUTHOR, branching);
    recovered.publish(secret("after"));

    assertThat(recovered.members()).containsExactly(alice.identifier());
    assertThat(texts(alice.read())).containsExactly("before", "after");
  }

  @ParameterizedTest
  @EnumSource(Branching.class)
  void readingCostsAFixedNumberOfFetchesForEachPacket(Branching branching) {
    Author author = IOTA.create(shelf, AUTHOR, branching);
    author.admit();
    author.publish(Collections.nCopies(2000, Payloads.tagged(Bytes.EMPTY, Bytes.utf8("x"))));
    shelf.fetches = 0;

    assertThat(texts(author.read())).hasSize(2000);
    assertThat(shelf.fetches).isLessThan(2 * 2000 + 20);
  }

  @Test
  void onlyTheAuthorWritesAtSingleDepth() {
    Author author = IOTA.create(shelf, AUTHOR, Branching.SINGLE_DEPTH);
    Subscriber alice = join(author, "alice");
    author.accept(alice.subscribe());
    assertThatThrownBy(() -> alice.publish(secret("no"))).hasMessageContaining("only the Author");
  }

  @Test
  void twoUsersOfOneStateTakeTurns(@TempDir Path state) {
    Iota iota = IOTA.withState(state);
    Author first = iota.create(shelf, AUTHOR, Branching.MULTI_BRANCH);
    first.admit(first.hold(new Seed("shared")));
    Author second = iota.author(shelf, AUTHOR, first.announcement());
    second.publish(secret("one"));
    second.admit();
    first.publish(secret("two"));

    assertThat(texts(first.read())).containsExactly("one", "two");
    assertThatThrownBy(() -> IOTA.author(shelf, AUTHOR, first.announcement()).admit())
        .hasMessageContaining("pre-shared key");
    assertThatThrownBy(() -> iota.create(new Shelf(), AUTHOR, Branching.MULTI_BRANCH))
        .hasMessageContaining("somewhere else");
  }
}
