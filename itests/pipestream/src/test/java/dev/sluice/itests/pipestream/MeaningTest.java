package dev.sluice.itests.pipestream;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Samples;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** From a folder of documents to a search by meaning. */
class MeaningTest extends InScratchFolder {
  private final List<String> requests = new CopyOnWriteArrayList<>();
  private final AtomicInteger refusals = new AtomicInteger();

  private String ask(String question, String... options) throws IOException {
    var words = new ArrayList<>(List.of("search", "idx", "--limit", "1", "--ask", question));
    words.addAll(List.of(options));
    return sluice.call(words.toArray(String[]::new)).expectExit(0).output();
  }

  @Test
  void mixedFolderIsIndexedOnAWorkerAndAnswersAQuestionThatSharesNoWordWithIt() throws IOException {
    write(
        "kb/old.zip",
        Samples.zip(Map.of("terms.pdf", Samples.pdf("Herons wade.", "Refunds take a week."))));
    write("kb/menu.html", "<title>Canteen</title><p>Soup and bread at noon.".getBytes(UTF_8));
    write("kb/logo.png", "\211PNG\r\n\032\n".getBytes(ISO_8859_1));
    assertThat(call("index kb idx --workers local").expectExit(3).messages())
        .contains("logo.png", "ocr");
    assertThat(ask("how do I get my money back?"))
        .startsWith("old.zip/terms.pdf, page 2, passage 1: Refunds");
    assertThat(ask("lunch", "--json"))
        .startsWith(
            "{\"text\":\"Canteen\\nSoup and bread at noon.\\n\",\"document\":\"menu.html\",")
        .contains("\"origin\":\"menu.html\",\"title\":\"Canteen\",\"passage\":1,\"score\":0.0");
  }

  @Test
  void knownTextGetsTheSameVectorAndNoCacheLeavesNoneBehind() throws IOException {
    write("a.txt", "Refunds take a week.\n".getBytes(UTF_8));
    Path known = sluice.home().resolve("data/vectors-1.cache");
    String fresh = call("pipe a.txt embed,no-cache jsonl:-").expectExit(0).output();
    assertThat(known).doesNotExist();
    assertThat(call("pipe a.txt embed jsonl:-").output()).isEqualTo(fresh);
    long size = Files.size(known);
    assertThat(call("pipe a.txt embed jsonl:-").output()).isEqualTo(fresh);
    assertThat(known).hasSize(size);
  }

  @Test
  void serverGetsBatchesWithTheKeyIsWaitedForAndAnswersTheQuestionToo() throws IOException {
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext("/v1/embeddings", this::embed);
    server.start();
    try {
      String url = "http://127.0.0.1:" + server.getAddress().getPort() + "/v1/embeddings";
      write(
          "kb/a.txt",
          IntStream.range(10, 50)
              .mapToObj("passage no. %d\n\n"::formatted)
              .collect(Collectors.joining())
              .getBytes(UTF_8));
      String job = "pipe kb split:passages,size=16 embed:" + url + ",batch=8,model=";
      refusals.set(1);
      assertThat(call(job + "one jsonl:-").expectExit(0).output().lines())
          .hasSize(40)
          .allMatch(line -> line.matches(".*no\\. (\\d+).*\"embedding\":\\[\\1.0,.*"));
      assertThat(requests)
          .hasSizeLessThan(20)
          .allMatch(request -> request.startsWith("Bearer sesame{\"model\":\"one\""));

      call(job + "one index:idx --sync").expectExit(0);
      assertThat(ask("?10?")).startsWith("a.txt, passage 1: ");
      assertThat(requests).last().asString().contains("\"one\"", "?10?");
      assertThat(call(job + "two index:idx").expectExit(2).messages()).contains("cannot be mixed");
      call(job + "two index:idx --sync").expectExit(0);
      assertThat(call(job + "two jsonl:- --workers local").messages()).doesNotContain("sesame");

      server.stop(0);
      write("kb/a.txt", "passage no. 99".getBytes(UTF_8));
      call(job + "two index:idx --sync").expectExit(1);
      assertThat(call("search idx 49").output()).contains("passage 40");
    } finally {
      server.stop(0);
    }
  }

  /** A text's vector starts with the number in it. They come in reverse order. */
  private void embed(HttpExchange call) throws IOException {
    String body = new String(call.getRequestBody().readAllBytes(), UTF_8);
    requests.add(call.getRequestHeaders().getFirst("Authorization") + body);
    List<String> numbers =
        Pattern.compile("\\d+").matcher(body).results().map(MatchResult::group).toList();
    var data = new StringJoiner(",", "{\"data\":[", "]}");
    for (int i = numbers.size() - 1; i >= 0; i--) {
      data.add("{\"index\":%d,\"embedding\":[%s,30]}".formatted(i, numbers.get(i)));
    }
    call.getResponseHeaders().add("Retry-After", "0");
    call.sendResponseHeaders(refusals.getAndDecrement() > 0 ? 429 : 200, 0);
    try (OutputStream out = call.getResponseBody()) {
      out.write(data.toString().getBytes(UTF_8));
    }
  }

  @Test
  void documentWrittenAgainReplacesItsLinesAndNamesakesAreKeptApart() throws IOException {
    write("out.jsonl", "{\"mine\":1}".getBytes(UTF_8));
    for (String text : List.of("first, in words.\n\nsecond, in words.", "third")) {
      write("kb/jan.zip", Samples.zip(Map.of("a.txt", text.getBytes(UTF_8))));
      write("kb/feb.zip", Samples.zip(Map.of("a.txt", "same".getBytes(UTF_8))));
      call("pipe kb split:all split:passages,size=20 jsonl:out.jsonl").expectExit(0);
    }
    assertThat(Files.readAllLines(folder.resolve("out.jsonl")))
        .containsExactlyInAnyOrder(
            "{\"mine\":1}",
            "{\"text\":\"third\",\"document\":\"jan.zip/a.txt\",\"origin\":\"jan.zip/a.txt\",\"passage\":1}",
            "{\"text\":\"same\",\"document\":\"feb.zip/a.txt\",\"origin\":\"feb.zip/a.txt\",\"passage\":1}");
  }

  @Test
  @Tag("interop")
  void vectorCrossesPipeStreamIntoARouteAndAJobCanBeResumed() throws IOException {
    write(
        "gateway.yaml",
        """
        services: {pipestream: {listen: "127.0.0.1:0"}}
        routes:
          kept: {from: "pipestream:kept", to: "jsonl:kept.jsonl"}
          made: {from: inbox/, steps: [split:all, text, split:passages, embed], to: ["index:idx", "jsonl:made.jsonl"]}
        """
            .getBytes(UTF_8));
    byte[] text = write("a.txt", "Refunds take a week.\n".getBytes(UTF_8));
    write("inbox/a.txt", text);
    Run gateway = start("run gateway.yaml").awaitMessage("ready");
    call("pipe a.txt split:passages embed jsonl:here.jsonl --resume").expectExit(0);
    String vector =
        Files.readString(folder.resolve("here.jsonl")).replaceFirst(".*\"embedding\"", "");
    assertThat(vector.split(",", -1)).hasSize(384);
    for (String form : List.of("", "?pipedoc")) {
      call("pipe a.txt label,name="
              + form.length()
              + " embed pipestream://"
              + gateway.address()
              + "/kept"
              + form)
          .expectExit(0);
    }
    gateway.awaitThat(() -> Files.exists(folder.resolve("inbox/done/a.txt")));
    assertThat(Files.readAllLines(folder.resolve("kept.jsonl")))
        .hasSize(2)
        .allMatch(line -> line.endsWith(vector.strip()));
    assertThat(folder.resolve("made.jsonl")).content().endsWith(vector);
    assertThat(ask("money back")).startsWith("a.txt, passage 1: ");
  }
}
