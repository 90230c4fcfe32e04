package dev.sluice.runtime.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.runtime.platform.Catalog;
import java.io.IOException;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code sluice search}: a short way to pipe from {@code index:DIR?q=WORDS}. */
@Command(name = "search", description = "Find words in an index, or ask it a question.")
final class SearchCommand implements Callable<Integer> {
  @ParentCommand Main main;

  @Parameters(
      index = "0",
      paramLabel = "DIR",
      description = "The index's folder, or opensearch://HOST:PORT/INDEX.")
  String index = "";

  @Parameters(
      index = "1..*",
      arity = "0..*",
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

  @Option(
      names = "--ask",
      paramLabel = "TEXT",
      description = "Rank by any of these words and, where the index has vectors, by meaning.")
  @Nullable String ask;

  @Option(names = "--json", description = "Print a JSON object for each hit, with its whole text.")
  boolean json;

  @Option(
      names = "--embed",
      paramLabel = "URL",
      description = "Where the index's model is served, if not where it was.")
  @Nullable String embed;

  @Override
  public Integer call() throws IOException {
    if (words.isEmpty() == (ask == null) || (embed != null && ask == null)) {
      throw new ConfigurationException(
          "give either words that must all be there, or --ask 'a question' with its options");
    }
    if (ask != null) {
      main.platform().plugins(Catalog.Kind.STEP, "embed"::equals);
    }
    String endpoint = IndexCommand.endpoint(index);
    String options =
        (endpoint.contains("?") ? "&" : "?")
            + ("limit=" + limit + "&origin=" + origin + "&json=" + json)
            + (ask == null ? "&q=" + escaped(String.join(" ", words)) : "&ask=" + escaped(ask))
            + (embed == null ? "" : "&embed=" + escaped(embed));
    return PipeCommand.run(main, endpoint + options, "-", true);
  }

  private static String escaped(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }
}
