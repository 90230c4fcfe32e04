package dev.sluice.runtime.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code sluice index}: a short way to pipe documents into an index, with {@code --sync}. */
@Command(
    name = "index",
    description = "Make a folder of documents searchable by words and by meaning, and keep it so.",
    footer = {
      "%nIt is short for this, with --policy lenient:",
      "  sluice pipe SOURCE split:all split:pages text split:passages embed \\",
      "    index:DIR --sync"
    },
    sortOptions = false)
final class IndexCommand implements Callable<Integer> {
  @ParentCommand Main main;

  @Parameters(index = "0", paramLabel = "SOURCE", description = "A folder, a file or an S3 prefix.")
  String source = "";

  @Parameters(
      index = "1",
      paramLabel = "DIR",
      description = "The index's folder, or opensearch://HOST:PORT/INDEX or jsonl:FILE.")
  String index = "";

  @Option(
      names = "--embed",
      paramLabel = "URL",
      description = "Take vectors from this server, as the step embed:URL does, or none at all.")
  @Nullable String embed;

  @Option(
      names = "--ocr",
      arity = "0..1",
      fallbackValue = "eng",
      paramLabel = "LANGUAGES",
      description = "Read pictures and scanned pages with Tesseract.")
  @Nullable String ocr;

  @Mixin JobOptions options = new JobOptions();

  /** The endpoint that a folder stands for. */
  static String endpoint(String index) {
    return index.matches("(?is)(index:|jsonl:|opensearch://).*")
        ? index
        : "index:" + index.replace("%", "%25").replace("?", "%3F");
  }

  @Override
  public Integer call() throws IOException {
    var route = new ArrayList<>(List.of(source, "split:all", "split:pages"));
    route.add(ocr == null ? "text" : "text,ocr=" + ocr);
    route.add("split:passages");
    if (!"none".equalsIgnoreCase(embed)) {
      route.add(embed == null ? "embed" : "embed:" + embed);
    }
    route.add(endpoint(index));
    if (options.policy == null && options.rejects == null) {
      options.policy = "lenient";
    }
    options.sync = true;
    return PipeCommand.run(main, route, options);
  }
}
