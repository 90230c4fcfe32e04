package dev.sluice.ops.config.internal;

import dev.sluice.api.gateway.Declaration;
import dev.sluice.api.gateway.Declaration.Kind;
import java.net.URI;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Dictionary;
import java.util.HashMap;
import java.util.regex.Pattern;
import org.osgi.framework.FrameworkUtil;

/** How a declaration is written as an entry of Configuration Admin. */
final class Pids {
  /** A factory: the route NAME is {@code dev.sluice.route~NAME}. */
  static final String ROUTE = "dev.sluice.route";

  /** Followed by the service's name. */
  static final String SERVICE = "dev.sluice.service.";

  static final String FILTER =
      "(|(service.factoryPid=" + ROUTE + ")(service.pid=" + SERVICE + "*))";

  private static final String BASE = "sluice.base";
  private static final String CFG_FILE = "felix.fileinstall.filename";
  private static final Pattern CONTAINER_KEY =
      Pattern.compile("(?i)(service|sluice|felix|org\\.apache)\\..*|[.:].*");

  private Pids() {}

  static Dictionary<String, Object> properties(Declaration declaration) {
    var properties = new HashMap<>(declaration.values());
    properties.put(BASE, declaration.base().toString());
    return FrameworkUtil.asDictionary(properties);
  }

  static Declaration declaration(String pid, Dictionary<String, Object> properties) {
    var values = new HashMap<String, Object>();
    for (String key : Collections.list(properties.keys())) {
      if (!CONTAINER_KEY.matcher(key).matches()) {
        values.put(key, texts(properties.get(key)));
      }
    }
    Path base = base(properties);
    return pid.startsWith(SERVICE)
        ? new Declaration(Kind.SERVICE, pid.substring(SERVICE.length()), values, base)
        : new Declaration(Kind.ROUTE, pid.substring(ROUTE.length() + 1), values, base);
  }

  /** Whether a key would be taken for one of the container's own. */
  static boolean isReserved(String key) {
    return CONTAINER_KEY.matcher(key).matches();
  }

  private static Object texts(Object value) {
    if (value instanceof Object[] array) {
      return texts(Arrays.asList(array));
    }
    return value instanceof Collection<?> items
        ? items.stream().map(String::valueOf).toList()
        : value.toString();
  }

  private static Path base(Dictionary<String, Object> properties) {
    if (properties.get(BASE) instanceof String folder) {
      return Path.of(folder);
    }
    return properties.get(CFG_FILE) instanceof String file && file.startsWith("file:")
        ? Path.of(URI.create(file).resolve("."))
        : Path.of("");
  }
}
