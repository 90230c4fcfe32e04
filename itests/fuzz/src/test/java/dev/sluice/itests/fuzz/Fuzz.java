package dev.sluice.itests.fuzz;

import dev.sluice.connector.http.internal.HttpRepliesTarget;
import dev.sluice.connector.search.internal.BulkReplyTarget;
import dev.sluice.connector.search.internal.SearchReplyTarget;
import dev.sluice.engine.internal.history.HistoryTarget;
import dev.sluice.engine.internal.resume.JournalTarget;
import dev.sluice.ops.config.internal.GatewayFileTarget;
import dev.sluice.ops.lcc.internal.LccSettingsTarget;
import dev.sluice.ops.shell.internal.ShellTarget;
import dev.sluice.protocol.hyprstream.internal.proxy.HyprstreamTarget;
import dev.sluice.protocol.iota.internal.channel.IotaStateTarget;
import dev.sluice.protocol.iota.internal.gateway.IotaBookmarkTarget;
import dev.sluice.protocol.iota.internal.node.IotaFramingTarget;
import dev.sluice.protocol.pimp.internal.buffer.JwtTarget;
import dev.sluice.protocol.pimp.internal.buffer.StoredJobTarget;
import dev.sluice.protocol.pimp.internal.events.EventsTarget;
import dev.sluice.protocol.pipestream.internal.document.PipeDocTarget;
import dev.sluice.protocol.pipestream.internal.server.StoredClaimTarget;
import dev.sluice.step.documents.internal.DocumentsTarget;
import dev.sluice.step.documents.internal.MailTarget;
import dev.sluice.step.embed.internal.EmbeddingsTarget;
import dev.sluice.store.sqlite.internal.LogTarget;
import dev.sluice.transport.zeromq.internal.ZmtpTarget;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;

/** The targets by name, and Jazzer's way in. */
public final class Fuzz {
  static final Map<String, Supplier<Target>> TARGETS =
      new TreeMap<>(
          Map.ofEntries(
              Map.entry("archives", ArchivesTarget::new),
              Map.entry("bulk-reply", BulkReplyTarget::new),
              Map.entry("codecs", CodecsTarget::new),
              Map.entry("csv", CsvTarget::new),
              Map.entry("records", RecordsTarget::new),
              Map.entry("mail", MailTarget::new),
              Map.entry("embeddings", EmbeddingsTarget::new),
              Map.entry("sync-log", SyncLogTarget::new),
              Map.entry("decode", DecodeTarget::new),
              Map.entry("decompress", DecompressTarget::new),
              Map.entry("documents", DocumentsTarget::new),
              Map.entry("events", EventsTarget::new),
              Map.entry("gateway-file", GatewayFileTarget::new),
              Map.entry("glob", GlobTarget::new),
              Map.entry("grep", GrepTarget::new),
              Map.entry("gunzip", GunzipTarget::new),
              Map.entry("http-replies", HttpRepliesTarget::new),
              Map.entry("history", HistoryTarget::new),
              Map.entry("hyprstream", HyprstreamTarget::new),
              Map.entry("iota-bookmark", IotaBookmarkTarget::new),
              Map.entry("iota-channel", IotaChannelTarget::new),
              Map.entry("iota-framing", IotaFramingTarget::new),
              Map.entry("iota-node", IotaNodeTarget::new),
              Map.entry("iota-state", IotaStateTarget::new),
              Map.entry("journal", JournalTarget::new),
              Map.entry("jwt", JwtTarget::new),
              Map.entry("lcc-settings", LccSettingsTarget::new),
              Map.entry("openlcb", OpenLcbTarget::new),
              Map.entry("pem", PemTarget::new),
              Map.entry("pimp", PimpTarget::new),
              Map.entry("pipedoc", PipeDocTarget::new),
              Map.entry("pipestream", PipeStreamTarget::new),
              Map.entry("search-reply", SearchReplyTarget::new),
              Map.entry("shell", ShellTarget::new),
              Map.entry("store-log", LogTarget::new),
              Map.entry("stored-claim", StoredClaimTarget::new),
              Map.entry("stored-job", StoredJobTarget::new),
              Map.entry("texts", TextsTarget::new),
              Map.entry("workers-file", WorkersFileTarget::new),
              Map.entry("zmtp", ZmtpTarget::new)));

  private static Target target;

  private Fuzz() {}

  /** Writes each target's seeds into a folder of its name, under the folder given. */
  public static void main(String[] args) throws Exception {
    for (var entry : TARGETS.entrySet()) {
      Path corpus = Files.createDirectories(Path.of(args[0], entry.getKey()));
      List<byte[]> seeds = entry.getValue().get().seeds();
      for (int i = 0; i < seeds.size(); i++) {
        Files.write(corpus.resolve("seed-" + i), seeds.get(i));
      }
    }
  }

  public static void fuzzerInitialize(String[] args) {
    target = TARGETS.get(args[0]).get();
  }

  public static void fuzzerTestOneInput(byte[] input) throws Exception {
    target.parse(input);
  }
}
