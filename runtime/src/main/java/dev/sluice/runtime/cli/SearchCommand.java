package dev.sluice.runtime.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code sluice search}: a short way to pipe from {@code index:DIR?q=WORDS}. */
@Command(name = "search", description = "Find words in an index that a route has written.")
final class SearchCommand implements Callable<Integer> {
  @ParentCommand Main main;

  @Parameters(index = "0", paramLabel = "DIR", description = "The index's folder, or index:DIR.")
  String index = "";

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "WORD",
      description = "All must be there. '\"two words\"' is a phrase, and 'wor*' a prefix.")
  List<String> words = new ArrayList<>();

  @Option(
      names = "--limit",
      paramLabel = "N",
      description = "The most hits. Default: ${DEFAULT-VALUE}.")
  int limit = 20;

  @Option(
      names = "--origin",
      description = "Name each hit by the folders and archives that it came through.")
  boolean origin;

  @Override
  public Integer call() throws IOException {
    String folder =
        index.startsWith("index:")
            ? index
            : "index:" + index.replace("%", "%25").replace("?", "%3F");
    String query = URLEncoder.encode(String.join(" ", words), UTF_8).replace("+", "%20");
    String options = "?limit=" + limit + "&origin=" + origin + "&q=" + query;
    return PipeCommand.run(main, folder + options, "-", true);
  }
}
