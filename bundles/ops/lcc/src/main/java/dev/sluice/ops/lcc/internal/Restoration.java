package dev.sluice.ops.lcc.internal;

import dev.sluice.api.plugin.ConfigurationException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;

/** A backup, held against the node that is to get it before anything is written. */
final class Restoration {
  private static final int MOST_NAMED = 5;

  final List<Configuration.Change> changes = new ArrayList<>();

  /** The paths that the node does not have. */
  final List<String> unknown = new ArrayList<>();

  /** The paths whose values the CDI does not allow. The node may have held them all the same. */
  private final List<String> outOfRange = new ArrayList<>();

  private final Backup backup;
  private final Backup target;
  private final long untouched;

  Restoration(Backup backup, Configuration node) {
    this.backup = backup;
    target = Backup.of(node.node, List.of());
    var taken = new HashSet<Setting>();
    for (Backup.Line line : backup.lines()) {
      List<Setting> namesakes = node.at(line.path());
      if (namesakes.isEmpty()) {
        unknown.add(Backup.escape(line.path()));
        continue;
      }
      Setting setting =
          namesakes.stream()
              .filter(one -> !taken.contains(one))
              .findFirst()
              .orElseThrow(
                  () ->
                      new ConfigurationException(
                          "the backup sets " + Backup.escape(line.path()) + " twice"));
      taken.add(setting);
      if (!setting.isFixed()) {
        String text = setting.value().fromBackup(line.value());
        changes.add(Configuration.Change.of(setting, text, setting.value()::parse));
        try {
          setting.value().choose(text, setting.size());
        } catch (IllegalArgumentException e) {
          outOfRange.add(line.toString());
        }
      }
    }
    untouched =
        node.cdi.settings.stream().filter(one -> !taken.contains(one) && !one.isFixed()).count();
  }

  /**
   * Throws unless the backup fits, or the user has said that it need not. Gives the doubts left.
   */
  List<String> check(boolean replacement, boolean force) {
    var misfits = new ArrayList<>(backup.differences(target, Backup.MAKER, Backup.MODEL));
    if (!unknown.isEmpty()) {
      misfits.add(
          "the node lacks %d of the settings: %s"
              .formatted(
                  unknown.size(),
                  String.join(
                      ", ", force ? unknown : unknown.stream().limit(MOST_NAMED).toList())));
    }
    if (!force && !misfits.isEmpty()) {
      throw refusal(misfits, "--force writes what fits");
    }
    List<String> strangers = backup.differences(target, Backup.NODE);
    if (!force && !replacement && !strangers.isEmpty()) {
      throw refusal(
          strangers,
          "both would use the same events, so add --replacement if this one takes its place");
    }
    misfits.addAll(backup.differences(target, Backup.HARDWARE, Backup.SOFTWARE));
    if (backup.about().isEmpty()) {
      misfits.add("the backup does not say which node it is of");
    }
    if (!outOfRange.isEmpty()) {
      misfits.add(
          "the node's CDI does not allow %d of the values, such as %s"
              .formatted(outOfRange.size(), outOfRange.get(0)));
    }
    if (untouched > 0) {
      misfits.add(
          "the backup lacks %d of the node's settings, which stay as they are"
              .formatted(untouched));
    }
    return misfits;
  }

  private static ConfigurationException refusal(List<String> reasons, String advice) {
    return new ConfigurationException(
        "nothing was written: " + String.join("; ", reasons) + "; " + advice);
  }
}
