package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.plugin.DescribedPlugin;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** {@code files}. */
@Component(service = Step.class)
public final class FilesStep extends DescribedPlugin implements Step {
  private static final String IN = "{in}";
  private static final String OUT = "{out}";

  /** Only these characters of a name reach the file system, so a command cannot mistake it. */
  private static final Pattern ENDING =
      Pattern.compile("(?i)(?<=[^/])(\\.tar)?\\.[\\w+-]{1,20}\\z");

  private static final Option<String> COMMAND =
      Option.text(
          "command", "a shell command that reads the file {in}, and writes {out} or stdout");
  private static final Option<String> EXT =
      Option.of("ext", "the result's extension; the input's unless given", FilesStep::extension)
          .optional();
  private static final Option<Integer> OK = ExecStep.OK;

  private final Scratch scratch;
  private final Watchdog watchdog;

  @Activate
  public FilesStep(@Reference Home home) {
    super(
        "files",
        "Gives the stream to a shell command as a file",
        "sluice pipe pdfs/ 'files:pdftotext {in} {out},ext=txt' out/",
        COMMAND,
        EXT,
        OK);
    scratch = new Scratch(home.data().resolve("files"));
    watchdog = new Watchdog(scratch.folder().toString());
  }

  @Deactivate
  void close() {
    watchdog.close();
    scratch.close();
  }

  @Override
  public Optional<Option<?>> argument() {
    return Optional.of(COMMAND);
  }

  @Override
  public Transform configure(Options options) {
    var written = ShellProcess.Command.of(name(), COMMAND, options, watchdog);
    if (!written.text().contains(IN)) {
      throw new ConfigurationException(
          "the command has no {in}; put that where the file's name goes, or use exec for a command that reads stdin",
          COMMAND.key());
    }
    boolean writesFile = written.text().contains(OUT);
    // What such a command prints is no result, so it is shown with its messages.
    String quiet = writesFile && !ShellProcess.WINDOWS ? "exec >&2; " : "";
    var conversion =
        new Conversion(
            written.as(quiet + withVariables(written.text())),
            options.get(OK),
            writesFile,
            options.find(EXT),
            scratch);
    return conversion::start;
  }

  private record Conversion(
      ShellProcess.Command command,
      int ok,
      boolean writesFile,
      Optional<String> ending,
      Scratch scratch) {
    ByteStream start(ByteStream input) {
      String name = input.metadata().name();
      String renamed = ending.map(ENDING.matcher(name).replaceFirst("")::concat).orElse(name);
      var aborted = new CompletableFuture<Throwable>();
      aborted.thenAccept(input::cancel);
      return ByteStreams.produce(
          input.metadata().asLive().withContentType(null).withName(renamed),
          result -> run(input, result, aborted),
          aborted::complete);
    }

    private void run(ByteStream input, OutputStream result, CompletableFuture<Throwable> aborted)
        throws IOException {
      Metadata metadata = input.metadata();
      Matcher found = ENDING.matcher(metadata.name());
      String own = found.find() ? found.group() : "";
      Path folder = scratch.create();
      try {
        Path in = folder.resolve("in" + own);
        Path out = folder.resolve("out" + ending.orElse(own));
        try {
          Files.copy(ByteStreams.asInputStream(input), in);
        } catch (IOException e) {
          throw OutageException.at("cannot write a file in " + scratch.folder(), e);
        }
        Map<String, String> variables =
            Map.of("SLUICE_IN", in.toString(), "SLUICE_OUT", out.toString());
        ByteStream printed =
            new CommandRun("files", command, ok, variables, ByteStreams.of(metadata, new byte[0]))
                .start();
        aborted.thenAccept(printed::cancel);
        ByteStreams.asInputStream(printed)
            .transferTo(writesFile ? OutputStream.nullOutputStream() : result);
        if (writesFile && !Files.isRegularFile(out)) {
          throw new StreamException(
              "the command ended without writing the file {out}" + others(folder, in));
        } else if (writesFile) {
          Files.copy(out, result);
        }
      } finally {
        Scratch.delete(folder);
      }
    }

    /** Some commands add an extension of their own to the name that they are given. */
    private static String others(Path folder, Path in) throws IOException {
      try (Stream<Path> files = Files.list(folder)) {
        return files
            .filter(file -> !file.equals(in))
            .findFirst()
            .map(file -> ", but made " + file.getFileName() + " beside it")
            .orElse("");
      }
    }
  }

  /** Puts a variable in the place of each name, in the form that the quotes around it need. */
  private static String withVariables(String command) {
    var text = new StringBuilder();
    char quote = ' ';
    for (int i = 0; i < command.length(); i++) {
      char next = command.charAt(i);
      String name = command.startsWith(IN, i) ? IN : command.startsWith(OUT, i) ? OUT : "";
      if (!name.isEmpty()) {
        String variable = name.equals(IN) ? "SLUICE_IN" : "SLUICE_OUT";
        String value = ShellProcess.WINDOWS ? "%" + variable + "%" : "${" + variable + "}";
        text.append(
            quote == '"' ? value : quote == ' ' ? '"' + value + '"' : "'\"" + value + "\"'");
        i += name.length() - 1;
      } else if (next == '\\'
          && quote != '\''
          && i + 1 < command.length()
          && !ShellProcess.WINDOWS) {
        text.append(next).append(command.charAt(++i));
      } else {
        quote = next == quote ? ' ' : quote == ' ' && (next == '"' || next == '\'') ? next : quote;
        text.append(next);
      }
    }
    return text.toString();
  }

  private static String extension(String written) {
    if (!written.matches("\\.?[\\w+-]+(\\.[\\w+-]+)*")) {
      throw new IllegalArgumentException("write letters and digits, such as txt");
    }
    return written.startsWith(".") ? written : "." + written;
  }
}
