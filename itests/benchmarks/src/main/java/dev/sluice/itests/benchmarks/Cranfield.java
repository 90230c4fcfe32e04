package dev.sluice.itests.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.codec.Fields;
import dev.sluice.codec.json.JsonCodec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;

/**
 * The test collection of Cyril Cleverdon's group, in the folder that {@code CRANFIELD} names. Line
 * N of {@code abstracts.txt} is document N. Each line of {@code questions.jsonl} has a {@code
 * question} and the numbers of the documents that are {@code relevant}.
 */
final class Cranfield {
  private static final int DEPTH = 10;

  private Cranfield() {}

  static boolean isGiven() {
    return System.getenv("CRANFIELD") != null;
  }

  static List<String> abstracts() throws IOException {
    return lines("abstracts.txt");
  }

  static List<Fields> questions() throws IOException {
    return lines("questions.jsonl").stream().map(Cranfield::parse).toList();
  }

  static Fields parse(String line) {
    return new JsonCodec().decode("line", UTF_8.encode(line));
  }

  /** nDCG@10 of ranked documents. One that comes again takes a place, and gains nothing. */
  static double gain(List<Long> ranked, List<Long> relevant) {
    var unseen = new HashSet<>(relevant);
    double gain = 0;
    double best = 0;
    for (int i = 0; i < DEPTH; i++) {
      double worth = 1 / Math.log(i + 2);
      gain += i < ranked.size() && unseen.remove(ranked.get(i)) ? worth : 0;
      best += i < relevant.size() ? worth : 0;
    }
    return gain / best;
  }

  private static List<String> lines(String file) throws IOException {
    if (!isGiven()) {
      throw new IOException("set CRANFIELD to the folder with " + file);
    }
    return Files.readAllLines(Path.of(System.getenv("CRANFIELD"), file));
  }
}
