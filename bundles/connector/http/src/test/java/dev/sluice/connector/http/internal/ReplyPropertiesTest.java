package dev.sluice.connector.http.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamPipe;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class ReplyPropertiesTest {
  private static boolean endsWell(String marker, String stream, int step) {
    var last = new LastEvent(marker);
    for (ByteBuffer rest = Upstream.bytes(stream); rest.hasRemaining(); ) {
      last.feed(ByteStreams.take(rest, step));
    }
    return last.isMarker();
  }

  @Property(seed = "1", tries = 200)
  void onlyAWholeLastEventIsTheEnd(
      @ForAll @IntRange(min = 1, max = 40) int step, @ForAll @IntRange(max = 2) int style) {
    String newline = List.of("\n", "\r\n", "\r").get(style);
    String byData = "data: say [DONE]\n\n: note\n\ndata: [DONE]".replace("\n", newline);
    String byName = "data: stop\ndata: 1\n\nevent: stop\ndata: {}\n".replace("\n", newline);
    for (int cut = 0; cut < byData.length(); cut++) {
      assertThat(endsWell("[DONE]", byData.substring(0, cut), step)).isFalse();
    }
    for (int cut = "data: stop".length() + 2 * newline.length() + 1;
        cut <= byName.length();
        cut++) {
      assertThat(endsWell("stop", byName.substring(0, cut), step)).isFalse();
    }
    String gap = newline + newline;
    assertThat(endsWell("[DONE]", byData, step)).isTrue();
    assertThat(endsWell("[DONE]", byData + gap + ": bye" + gap, step)).isTrue();
    assertThat(endsWell("[DONE]", byData + gap + "data: more" + gap, step)).isFalse();
    assertThat(endsWell("stop", byName + newline, step)).isTrue();
  }

  @Property(seed = "3", tries = 60)
  void anErrorEndsTheReplyWhereverItIsCut(@ForAll @IntRange(min = 1, max = 60) int step) {
    String word =
        "{\"text\":\"\\\",\\\"error\\\":1\",\"inner\":{\"error\":1,\"done\":true},\"error\":null}";
    Map<String, Boolean> jsonLines =
        Map.of(
            "data: " + word + "\n\ndata: {\"error\": {\"message\": \"full\"}}\n\n",
            false,
            "event: response.failed\ndata: {\"why\":\"full\"}\n\n",
            false,
            word + "\n{\"error\":\"full\"}\n",
            true);
    jsonLines.forEach(
        (failed, lines) -> {
          var last = new LastEvent(lines ? LastEvent.AUTO : "[DONE]", lines);
          int passed = 0;
          for (ByteBuffer rest = Upstream.bytes(failed + "data: [DONE]\n\n");
              rest.hasRemaining(); ) {
            passed += last.feed(ByteStreams.take(rest, step));
          }
          assertThat(passed).isEqualTo(failed.length());
          assertThat(last.error().orElseThrow()).contains("full");
          assertThat(last.isMarker()).isFalse();
        });
    String whole = word + "\n{\"done\": true, \"context\": [1, 2]}";
    for (int cut = 0; cut <= whole.length(); cut++) {
      var last = new LastEvent(LastEvent.AUTO, true);
      last.feed(Upstream.bytes(whole.substring(0, cut)));
      assertThat(last.isMarker()).isEqualTo(cut == whole.length());
    }
  }

  @Property(seed = "2", tries = 300)
  void gatheringKeepsTheBytesAndTheCredit(@ForAll long seed) {
    var random = new Random(seed);
    var pipe = new StreamPipe(Metadata.named("pieces"), Long.MAX_VALUE);
    var gathering = new Gathering(pipe.stream());
    var written = new ByteArrayOutputStream();
    var read = new ByteArrayOutputStream();
    for (int round = 0; round < 60; round++) {
      int unread = written.size() - read.size();
      if (unread == 0 || random.nextBoolean()) {
        var piece = new byte[1 + random.nextInt(20)];
        random.nextBytes(piece);
        written.writeBytes(piece);
        pipe.write(ByteBuffer.wrap(piece));
      } else {
        int credit = 1 + random.nextInt(50);
        byte[] piece = ByteStreams.toArray(gathering.read(credit).join().orElseThrow());
        assertThat(piece).hasSize(Math.min(credit, unread));
        read.writeBytes(piece);
      }
    }
    assertThat(read.toByteArray()).isEqualTo(Arrays.copyOf(written.toByteArray(), read.size()));
  }
}
