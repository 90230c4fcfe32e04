package dev.sluice.ops.lcc.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.openlcb.LccNode;
import dev.sluice.protocol.openlcb.MemorySpace;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.NodeInfo;
import dev.sluice.protocol.openlcb.Patch;
import dev.sluice.protocol.openlcb.Progress;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The settings of one node, by its CDI. Calls block. */
final class Configuration {
  /** A setting and what is to be in it. */
  record Change(Setting setting, ByteBuffer bytes) {
    /** Reads a value by one of the rules of its kind. */
    static Change of(Setting setting, String text, BiFunction<String, Integer, byte[]> rule) {
      try {
        return new Change(setting, ByteBuffer.wrap(rule.apply(text, setting.size())));
      } catch (IllegalArgumentException e) {
        throw new ConfigurationException(
            "cannot set %s: %s".formatted(new Backup.Line(setting.path(), text), e.getMessage()));
      }
    }

    Backup.Line line() {
      return new Backup.Line(
          setting.path(), setting.value().show(ByteStreams.toArray(bytes.duplicate())));
    }
  }

  final NodeInfo node;
  final Cdi cdi;
  private final LccNode us;
  private final Map<String, List<Setting>> byPath;

  Configuration(LccNode us, NodeId id) {
    this.us = us;
    cdi = Cdi.parse(Async.await(us.cdi(id, Progress.NONE)));
    node = Async.await(us.describe(id));
    if (cdi.settings.isEmpty()) {
      throw new StreamException(
          "the CDI of node " + id + " describes no setting; use \"read\" and \"write\"");
    }
    byPath = cdi.settings.stream().collect(Collectors.groupingBy(Setting::path));
  }

  /** A CDI may give several settings one path. Letter case matters only if it tells them apart. */
  List<Setting> at(String path) {
    List<Setting> exact = byPath.get(path);
    return exact != null
        ? exact
        : cdi.settings.stream()
            .filter(setting -> setting.path().strip().equalsIgnoreCase(path.strip()))
            .toList();
  }

  Setting only(String path) {
    List<Setting> found = at(Backup.unescape(path));
    if (found.size() != 1) {
      throw new ConfigurationException(
          found.isEmpty()
              ? "the node has no setting \"" + path + "\"; \"sluice lcc backup\" prints them all"
              : found.size()
                  + " settings have this path; use \"backup\" and \"restore\", which go by their order");
    }
    return found.get(0);
  }

  /** Reads each run of neighbours at once, and nothing that lies between settings. */
  List<Backup.Line> read(List<Setting> settings) {
    var lines = new ArrayList<Backup.Line>();
    for (int from = 0, to = 1; from < settings.size(); from = to++) {
      while (to < settings.size() && follows(settings.get(to), settings.get(to - 1))) {
        to++;
      }
      Setting first = settings.get(from);
      long count = settings.get(to - 1).end() - first.address();
      var run =
          ByteBuffer.wrap(
              Async.await(
                  us.fetch(node.id(), first.space(), first.address(), count, Progress.NONE)));
      for (Setting setting : settings.subList(from, to)) {
        var bytes = new byte[setting.size()];
        run.get(bytes);
        lines.add(new Backup.Line(setting.path(), setting.value().show(bytes)));
      }
    }
    return lines;
  }

  /** Writes the changes that change anything, once the old values are saved in a folder. */
  void apply(List<Change> wanted, Path folder) throws IOException {
    List<Backup.Line> before = read(wanted.stream().map(Change::setting).toList());
    List<Patch> patches =
        IntStream.range(0, wanted.size())
            .filter(i -> !wanted.get(i).line().equals(before.get(i)))
            .mapToObj(wanted::get)
            .map(
                change ->
                    new Patch(change.setting().space(), change.setting().address(), change.bytes()))
            .toList();
    if (!patches.isEmpty()) {
      Path undo =
          Files.createDirectories(folder)
              .resolve("config.%s.%d.txt".formatted(node.id(), System.currentTimeMillis()));
      MemorySpace.file(undo).save(Backup.of(node, before).text().getBytes(UTF_8));
      System.err.println("saved the old settings as " + undo);
    }
    // Even with nothing to write: an earlier run may have broken off before the node took it up.
    boolean verified;
    try (var progress = new ProgressLine()) {
      verified = Async.await(us.update(node.id(), patches, progress));
    }
    System.err.printf(
        "changed %d of %d settings, %s%n",
        patches.size(), wanted.size(), verified ? "verified" : "not verified");
  }

  private static boolean follows(Setting next, Setting last) {
    return next.space() == last.space() && next.address() == last.end();
  }
}
