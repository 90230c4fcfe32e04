package dev.sluice.connector.file.internal;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Mirror;
import dev.sluice.api.endpoint.Reach;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Selection;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.kit.file.Access;
import dev.sluice.kit.plugin.DescribedPlugin;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Component;

/** Files, folders, stdin and stdout. */
@Component(service = Connector.class)
public final class FileConnector extends DescribedPlugin implements Connector {
  private static final String STANDARD = "-";
  private static final Path STDOUT = Path.of("/dev/stdout");

  private static final Option<Duration> SETTLE =
      Option.duration("settle", "how long a file in a watched folder must be unchanged")
          .orElse("1s");
  private static final Option<String> DONE =
      Option.text("done", "where a watched folder's files go afterwards").orElse("done");
  private static final Option<String> FAILED =
      Option.text("failed", "where a watched folder's failed files go").orElse("failed");

  private static final Option<WatchedFolder.Again> AGAIN =
      Option.choice(
              "again",
              "what becomes of the earlier output when a watched file comes again",
              WatchedFolder.Again.class)
          .orElse("keep");
  private static final Option<Duration> PATIENCE =
      Option.duration("patience", "how long a watched file is tried again through an outage")
          .orElse("1d");

  private final Sink stdout =
      InPlaceSink.keptOpen(FileErrors.STANDARD_OUTPUT, new FileOutputStream(FileDescriptor.out));

  private final OpenEnds ends = new OpenEnds();
  private final Lookout lookout = new Lookout();

  public FileConnector() {
    super(
        "file",
        "A file, a folder, or - for stdin and stdout",
        "sluice pipe 'file:logs?include=*.log&exclude=old' gzip packed/",
        Selection.INCLUDE,
        Selection.EXCLUDE,
        SETTLE,
        DONE,
        FAILED,
        AGAIN,
        PATIENCE,
        Access.MODE);
  }

  @Override
  public boolean isStorage(Endpoint endpoint) {
    return !endpoint.path().equals(STANDARD)
        && !locate(endpoint).equals(STDOUT)
        && !isSpecial(locate(endpoint));
  }

  @Override
  public void check(Endpoint endpoint, Options options) {
    locate(endpoint);
  }

  @Override
  public Source source(Endpoint endpoint, Options options, Source.Mode mode) throws IOException {
    if (endpoint.path().equals(STANDARD)) {
      return FileSource.of(FileStreams::stdin);
    }
    Path path = locate(endpoint);
    boolean watch = mode == Source.Mode.CONTINUOUS;
    if (watch && endsWithSlash(endpoint) && Files.notExists(path)) {
      Files.createDirectories(path);
    }
    if (Files.notExists(path)) {
      throw new ConfigurationException(
          endpoint
              + ": no such file or folder"
              + (watch ? "; end it with / to have a folder made" : ""));
    }
    if (!Files.isDirectory(path)) {
      return FileSource.of(() -> FileStreams.open(path, String.valueOf(path.getFileName())));
    }
    Path folder = path.toRealPath();
    var selection = new Selection(options);
    if (watch) {
      var finished =
          new FinishedFiles(subfolder(folder, options, DONE), subfolder(folder, options, FAILED));
      var arrivals =
          new Arrivals(
              folder,
              file -> finished.includes(file) || ends.isOutput(file),
              selection,
              options.get(SETTLE));
      return new WatchedFolder(
          folder, finished, arrivals, options.get(AGAIN), options.get(PATIENCE), lookout);
    }
    return new FileSource(
        true, leftOut -> new FolderListing(folder, selection, ends, leftOut).list());
  }

  @Override
  public Reach reach(Endpoint endpoint, Options options) throws IOException {
    if (!Files.isDirectory(locate(endpoint))) {
      throw new ConfigurationException(endpoint + ": no such folder");
    }
    return new FolderReach(locate(endpoint).toRealPath());
  }

  @Override
  public Sink sink(Endpoint endpoint, Options options, Sink.Mode mode) throws IOException {
    Path path = locate(endpoint);
    if (endpoint.path().equals(STANDARD) || path.equals(STDOUT)) {
      return stdout;
    }
    if (isSpecial(path)) {
      return InPlaceSink.of(path);
    }
    boolean slash = endsWithSlash(endpoint);
    if (mode == Sink.Mode.ONE && !slash && !Files.isDirectory(path)) {
      Path file = RealPaths.of(path);
      return announce(
          file,
          stream ->
              Draft.save(
                  stream,
                  endpoint.toString(),
                  options.find(Access.MODE),
                  () -> new Leftovers().sweepBeside(file)));
    }
    return new FolderSink(folder(endpoint), ends, options.find(Access.MODE));
  }

  @Override
  public Mirror mirror(Endpoint endpoint, Options options, String source) throws IOException {
    if (!isStorage(endpoint)) {
      return Connector.super.mirror(endpoint, options, source);
    }
    Path folder = folder(endpoint);
    if (folder.toString().equals(source)) {
      throw new ConfigurationException("--sync needs a sink that is not the source itself");
    }
    var sink = new FolderSink(folder, ends, options.find(Access.MODE));
    try {
      return new FolderMirror(folder, sink, source);
    } catch (IOException | RuntimeException e) {
      sink.close();
      throw e;
    }
  }

  private static Path folder(Endpoint endpoint) {
    Path path = locate(endpoint);
    if (Files.isRegularFile(path)) {
      throw new ConfigurationException(
          endpoint
              + " is a file, but a folder is needed"
              + (endsWithSlash(endpoint) ? "" : ", since more than one stream may come"));
    }
    try {
      return Files.createDirectories(RealPaths.of(path));
    } catch (IOException e) {
      throw FileErrors.writing(path.toString(), e);
    }
  }

  private static boolean endsWithSlash(Endpoint endpoint) {
    return endpoint.path().endsWith("/") || endpoint.path().endsWith(File.separator);
  }

  private static Path subfolder(Path folder, Options options, Option<String> option)
      throws IOException {
    Path shelf = RealPaths.of(folder.resolve(options.get(option)));
    if (shelf.equals(folder)) {
      throw new ConfigurationException(option.key() + " cannot be the watched folder itself");
    }
    return shelf;
  }

  private Sink announce(Path output, Sink sink) {
    Runnable withdrawal = ends.announce(output);
    return new Sink() {
      @Override
      public CompletableFuture<Void> write(ByteStream stream) {
        return sink.write(stream);
      }

      @Override
      public void close() {
        withdrawal.run();
      }
    };
  }

  /** A device, a FIFO, or a name for a descriptor that is open already: none may be replaced. */
  private static boolean isSpecial(Path path) {
    return (Files.exists(path) && !Files.isRegularFile(path) && !Files.isDirectory(path))
        || Stream.of("/dev/stderr", "/dev/fd", "/proc/self/fd").anyMatch(path::startsWith);
  }

  private static Path locate(Endpoint endpoint) {
    String host = endpoint.authority().orElse("");
    if (!host.isEmpty() && !host.equalsIgnoreCase("localhost")) {
      throw new ConfigurationException(
          endpoint
              + " names the host \""
              + host
              + "\"; write a path, or file:/// with three slashes");
    }
    // The URI of C:\a is file:///C:/a.
    String text =
        File.separatorChar == '\\'
            ? endpoint.path().replaceFirst("^/(?=[A-Za-z]:)", "")
            : endpoint.path();
    if (text.isEmpty()) {
      throw new ConfigurationException("a file: URI needs a path");
    }
    try {
      return endpoint.base().resolve(text).toAbsolutePath();
    } catch (InvalidPathException e) {
      throw new ConfigurationException(endpoint + " is not a valid path: " + e.getReason());
    }
  }
}
