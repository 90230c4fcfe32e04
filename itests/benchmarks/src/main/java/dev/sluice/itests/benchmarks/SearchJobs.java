package dev.sluice.itests.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpServer;
import dev.sluice.api.codec.Fields;
import dev.sluice.codec.json.JsonCodec;
import dev.sluice.itests.benchmarks.Benchmark.Contender;
import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * {@code sluice index} and {@code sluice search --ask}, as whole processes. They need {@link
 * Cranfield}.
 */
final class SearchJobs {
  private static final int MANY_FILES = 50_000;
  private static final int MANY_PASSAGES = 200_000;
  private static final int QUESTIONS = 5;

  static final List<Benchmark> ALL =
      List.of(
          Benchmark.of(
              "ask-quality",
              "thousandths of nDCG@10",
              1,
              new Contender("Sluice", () -> quality("")),
              new Contender("the target", () -> 420.0),
              new Contender("words alone", () -> quality(" --embed none"))),
          Benchmark.of(
              "index",
              "abstracts/min",
              0.8,
              new Contender("Sluice", () -> 60 * first(abstracts(), "")),
              new Contender("a bare loop", () -> 60 * BareOnnx.rate(Cranfield.abstracts(), true)),
              new Contender(
                  "the loop, cutting off at 256 pieces",
                  () -> 60 * BareOnnx.rate(Cranfield.abstracts(), false))),
          Benchmark.of(
              "index-again",
              "files/s",
              10,
              new Contender("again", () -> again(abstracts())),
              new Contender("at first", () -> first(abstracts(), ""))),
          Benchmark.of(
              "index-many",
              "files/s",
              1,
              new Contender("50,000 files again", () -> again(notes(MANY_FILES))),
              new Contender("5,000 again", () -> again(notes(MANY_FILES / 10))),
              new Contender("50,000 at first", () -> first(notes(MANY_FILES), "")),
              new Contender("5,000 at first", () -> first(notes(MANY_FILES / 10), ""))),
          Benchmark.of(
              "ask-large",
              "questions/min",
              0.5,
              new Contender("200,000 passages", () -> asking(MANY_PASSAGES)),
              new Contender("100 passages", () -> asking(100))));

  /** A folder of files, whose index lies beside it. */
  private record Folder(String name, int files) {
    String index() {
      return name + ".idx";
    }
  }

  private SearchJobs() {}

  private static double quality(String options) throws IOException {
    Folder folder = abstracts();
    first(folder, options);
    double sum = 0;
    try (var sluice = new Sluice(Benchmarks.SCRATCH)) {
      for (Fields question : Cranfield.questions()) {
        String text = question.get("question", String.class);
        List<Long> ranked =
            sluice
                .call("search", folder.index(), "--json", "--ask", text)
                .expectExit(0)
                .output()
                .lines()
                .map(
                    hit ->
                        Long.valueOf(
                            Cranfield.parse(hit).get("document", String.class).replace(".txt", "")))
                .toList();
        sum += Cranfield.gain(ranked, question.list("relevant", Long.class));
      }
    }
    return 1000 * sum / Cranfield.questions().size();
  }

  private static double first(Folder folder, String options) {
    // Without the vectors of an earlier round, the model has to read every text.
    Benchmarks.shell("rm -rf " + folder.index() + " home/data/vectors-*.cache; sync");
    return folder.files / seconds("index -q " + folder.name + " " + folder.index() + options, "");
  }

  private static double again(Folder folder) {
    String command = "index -q " + folder.name + " " + folder.index();
    seconds(command, "");
    return folder.files / seconds(command, "");
  }

  private static double asking(int passages) throws IOException {
    String index = largeIndex(passages);
    double seconds = 0;
    for (Fields question : Cranfield.questions().subList(0, QUESTIONS)) {
      String text = question.get("question", String.class).replace("'", "");
      seconds += seconds("search " + index + " --ask '" + text + "' | grep -c passage", "-Xmx256m");
    }
    return 60 * QUESTIONS / seconds;
  }

  /**
   * The passages are sentences of the collection in a random order. Embedding them would take two
   * hours, so a server on loopback gives random vectors, which take as long to scan. One more text
   * then goes through the real model, whose name they bear, for the questions to go through it too.
   */
  private static String largeIndex(int passages) throws IOException {
    String name = "passages-" + passages;
    if (Files.exists(Benchmarks.SCRATCH.resolve(name + ".done"))) {
      return name + ".idx";
    }
    List<String> sentences = List.of(String.join(" ", Cranfield.abstracts()).split("(?<= \\.) "));
    var random = new Random(passages);
    write(
        name,
        passages / 100,
        file ->
            IntStream.range(0, 100)
                .mapToObj(passage -> passage(sentences, random))
                .collect(Collectors.joining("\n\n")));
    System.setProperty("sun.net.httpserver.nodelay", "true");
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        call -> {
          byte[] reply = randomVectors(call.getRequestBody().readAllBytes(), random);
          call.sendResponseHeaders(200, reply.length);
          try (OutputStream out = call.getResponseBody()) {
            out.write(reply);
          }
        });
    server.start();
    String url = "http://127.0.0.1:" + server.getAddress().getPort();
    seconds("index -q %1$s %1$s.idx --embed %2$s,model=all-MiniLM-L6-v2".formatted(name, url), "");
    server.stop(0);
    Benchmarks.shell("echo one more > more.txt");
    seconds("pipe -q more.txt embed index:%1$s.idx; touch %1$s.done".formatted(name), "");
    return name + ".idx";
  }

  /** Long enough that no two fit into one passage. */
  private static String passage(List<String> sentences, Random random) {
    var text = new StringBuilder();
    while (text.length() < 900) {
      text.append(sentences.get(random.nextInt(sentences.size()))).append(' ');
    }
    return text.substring(0, 900);
  }

  private static byte[] randomVectors(byte[] request, Random random) {
    int count = Cranfield.parse(new String(request, UTF_8)).list("input", String.class).size();
    List<Fields> data =
        IntStream.range(0, count)
            .mapToObj(
                i ->
                    new Fields()
                        .put("index", i)
                        .put("embedding", random.longs(384, -99, 100).boxed().toList()))
            .toList();
    return new JsonCodec().encode("reply", new Fields().put("data", data));
  }

  private static Folder abstracts() throws IOException {
    List<String> all = Cranfield.abstracts();
    return write("abstracts", all.size(), number -> all.get(number - 1));
  }

  private static Folder notes(int count) throws IOException {
    return write("notes-" + count, count, number -> "This is note number " + number + ".");
  }

  private static Folder write(String name, int count, IntFunction<String> text) throws IOException {
    Path folder = Files.createDirectories(Benchmarks.SCRATCH.resolve(name));
    if (Files.notExists(folder.resolve(count + ".txt"))) {
      for (int number = 1; number <= count; number++) {
        Files.writeString(folder.resolve(number + ".txt"), text.apply(number) + "\n");
      }
    }
    return new Folder(name, count);
  }

  private static double seconds(String command, String javaOptions) {
    try (var sluice = new Sluice(Benchmarks.SCRATCH).env("SLUICE_JAVA_OPTS", javaOptions)) {
      // The checkout's launcher would first look for changed sources.
      sluice.env("INSTALLED", Sluice.ROOT.resolve("runtime/target/sluice/bin/sluice").toString());
      // The first command after a build records its classes, which is not what is measured.
      sluice.shell("sh $INSTALLED --version").finish().expectExit(0);
      long start = System.nanoTime();
      Run run = sluice.shell("set -e -o pipefail; sh $INSTALLED " + command);
      run.process().onExit().join();
      double seconds = (System.nanoTime() - start) / 1e9;
      run.expectExit(0);
      return seconds;
    }
  }
}
