package dev.sluice.protocol.iota.internal.node;

import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.file.Durable;
import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.Payloads;
import dev.sluice.protocol.iota.Transport;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.internal.session.Arbiter;
import dev.sluice.protocol.iota.internal.session.FileTurn;
import dev.sluice.protocol.iota.internal.session.Turn;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Keeps each message as the file {@code v1/CHANNEL/ID/HASH}, so that copies of a folder merge. */
public record FolderTransport(Path folder, Blake2b hash) implements Transport, Arbiter {
  private static final Logger LOG = System.getLogger(FolderTransport.class.getName());
  private static final int MAX_FILE = Payloads.MAX_BYTES + 1024;

  @Override
  public void send(Address address, Bytes message) {
    try {
      Path file = folderOf(address).resolve(hash.of(message).slice(0, 16).hex());
      if (!read(file).equals(message)) {
        Durable.share(file, message.asBuffer());
      }
    } catch (IOException e) {
      throw OutageException.at("cannot write to " + folder, e);
    }
  }

  @Override
  public Stream<Bytes> fetch(Address address) {
    Path messages = folderOf(address);
    if (!Files.isDirectory(messages)) {
      return Stream.empty();
    }
    try (Stream<Path> files = Files.list(messages)) {
      Map<Path, Long> ages =
          files
              .filter(file -> !String.valueOf(file.getFileName()).startsWith("."))
              .limit(Node.MAX_RESULTS)
              .collect(Collectors.toMap(file -> file, file -> file.toFile().lastModified()));
      return ages.entrySet().stream()
          .sorted(
              Map.Entry.<Path, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
          .map(entry -> read(entry.getKey()));
    } catch (IOException e) {
      throw StreamException.in("cannot read " + folder, e);
    }
  }

  @Override
  public Turn turnAmongWriters(Bytes channel, Identifier writer) {
    try {
      return FileTurn.take(folderOf(channel), ".writers");
    } catch (IOException e) {
      LOG.log(Level.DEBUG, "writers cannot take turns in " + folder, e);
      return Turn.NONE;
    }
  }

  @Override
  public String toString() {
    return "the folder " + folder;
  }

  private Path folderOf(Address address) {
    return folderOf(address.channel()).resolve(address.id().hex());
  }

  private Path folderOf(Bytes channel) {
    return folder.resolve("v1").resolve(channel.hex());
  }

  /** Empty for what cannot be a message. */
  private Bytes read(Path file) {
    try {
      return Files.isRegularFile(file) && Files.size(file) <= MAX_FILE
          ? Bytes.of(Files.readAllBytes(file))
          : Bytes.EMPTY;
    } catch (IOException e) {
      throw StreamException.in("cannot read " + folder, e);
    }
  }
}
