package dev.sluice.engine.internal.gateway;

import dev.sluice.api.gateway.Status.PluginStatus;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Logs who serves a name whenever that changes, and warns of a plug-in that arrives shadowed. */
final class Takeovers {
  private static final Logger LOG = System.getLogger(Takeovers.class.getName());

  /** Their order among themselves is no news. */
  private static final Pattern BUILT_IN =
      Pattern.compile("dev\\.sluice\\.(engine|\\w+\\..+)(?<!\\.incubator)");

  private Map<String, List<PluginStatus>> before = Map.of();

  static boolean isBuiltIn(String bundle) {
    return BUILT_IN.matcher(bundle).matches();
  }

  /** Takes the plug-ins of a moment, in the order of the {@link Inventory}. */
  synchronized void note(Supplier<List<PluginStatus>> inventory) {
    var now = new LinkedHashMap<String, List<PluginStatus>>();
    for (PluginStatus plugin : inventory.get()) {
      String subject = "%s \"%s\"".formatted(plugin.kind(), plugin.name());
      now.computeIfAbsent(subject, unused -> new ArrayList<>()).add(plugin);
    }
    now.forEach(
        (subject, rivals) -> {
          List<PluginStatus> earlier = before.getOrDefault(subject, List.of());
          noteTakeover(subject, earlier, rivals);
          rivals.stream()
              .filter(it -> !it.serves() && !isBuiltIn(it.bundle()))
              .filter(it -> earlier.stream().noneMatch(old -> old.bundle().equals(it.bundle())))
              .forEach(it -> warn(subject, it, rivals.get(0)));
        });
    before = now;
  }

  private static void noteTakeover(
      String subject, List<PluginStatus> earlier, List<PluginStatus> rivals) {
    PluginStatus best = rivals.get(0);
    Stream.concat(earlier.stream(), rivals.stream().skip(1))
        .findFirst()
        .filter(former -> best.serves() && !label(former).equals(label(best)))
        .filter(former -> !isBuiltIn(former.bundle()) || !isBuiltIn(best.bundle()))
        .ifPresent(
            former ->
                LOG.log(
                    Level.INFO,
                    "%s takes over %s from %s".formatted(label(best), subject, label(former))));
  }

  private static void warn(String subject, PluginStatus plugin, PluginStatus best) {
    if (plugin.name().equals(Inventory.UNUSED)) {
      LOG.log(
          Level.WARNING,
          "%s is not used: its %s provider offers nothing that Sluice asks for"
              .formatted(label(plugin), plugin.kind()));
    } else if (!plugin.bundle().equals(best.bundle())) {
      LOG.log(
          Level.WARNING,
          "%s is shadowed: %s serves %s; remove that, or give this a higher service.ranking"
              .formatted(label(plugin), label(best), subject));
    }
  }

  private static String label(PluginStatus plugin) {
    return plugin.bundle() + " " + plugin.version();
  }
}
