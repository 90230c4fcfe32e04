package dev.sluice.ops.config.internal;

import dev.sluice.api.gateway.Declaration;
import dev.sluice.api.gateway.Gateway;
import dev.sluice.api.gateway.Problem;
import dev.sluice.api.stream.Async;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Comparator;
import java.util.Dictionary;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.cm.ConfigurationEvent;
import org.osgi.service.cm.ConfigurationListener;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Keeps the gateway running what Configuration Admin holds, whoever wrote it there. */
@Component(
    service = {Entries.class, ConfigurationListener.class},
    immediate = true)
public final class Entries implements ConfigurationListener {
  private static final Logger LOG = System.getLogger(Entries.class.getName());
  private static final String ANY_BUNDLE = "?";

  private final ConfigurationAdmin admin;
  private final Gateway gateway;
  private boolean inCharge;
  private boolean closed;

  @Activate
  public Entries(@Reference ConfigurationAdmin admin, @Reference Gateway gateway) {
    this.admin = admin;
    this.gateway = gateway;
    followSoon();
  }

  @Override
  public void configurationEvent(ConfigurationEvent event) {
    if (event.getPid().startsWith(Pids.ROUTE) || event.getPid().startsWith(Pids.SERVICE)) {
      followSoon();
    }
  }

  /** Replaces all entries, whole or not at all, and returns why not. */
  synchronized List<Problem> replace(List<Declaration> declarations) throws IOException {
    List<Declaration> before = read();
    write(declarations);
    List<Problem> problems = gateway.apply(read());
    if (!problems.isEmpty()) {
      write(before);
    }
    return problems;
  }

  /** Stops following. The gateway runs on as it is. */
  @Deactivate
  synchronized void close() {
    closed = true;
  }

  /** Not on the caller's thread, which belongs to the framework while a service may drain. */
  private void followSoon() {
    Async.run(this::follow);
  }

  private synchronized void follow() {
    try {
      if (!closed) {
        List<Declaration> entries = read();
        // With nothing ever configured, the gateway is left to whoever drives it directly.
        inCharge |= !entries.isEmpty();
        if (inCharge) {
          gateway.applyEach(entries);
        }
      }
    } catch (IOException | RuntimeException e) {
      LOG.log(Level.WARNING, "cannot read Configuration Admin", e);
    }
  }

  private List<Declaration> read() throws IOException {
    return List.copyOf(entries().keySet());
  }

  private void write(List<Declaration> declarations) throws IOException {
    for (Map.Entry<Declaration, Configuration> entry : entries().entrySet()) {
      if (declarations.stream().noneMatch(entry.getKey()::isNamedLike)) {
        entry.getValue().delete();
      }
    }
    for (Declaration declaration : declarations) {
      Configuration entry =
          declaration.kind() == Declaration.Kind.ROUTE
              ? admin.getFactoryConfiguration(Pids.ROUTE, declaration.name(), ANY_BUNDLE)
              : admin.getConfiguration(Pids.SERVICE + declaration.name(), ANY_BUNDLE);
      entry.updateIfDifferent(Pids.properties(declaration));
    }
  }

  private Map<Declaration, Configuration> entries() throws IOException {
    Configuration[] found;
    try {
      found = admin.listConfigurations(Pids.FILTER);
    } catch (InvalidSyntaxException e) {
      throw new IllegalStateException(e);
    }
    var entries =
        new TreeMap<Declaration, Configuration>(Comparator.comparing(Declaration::toString));
    for (Configuration entry : found == null ? new Configuration[0] : found) {
      try {
        Dictionary<String, Object> properties = entry.getProperties();
        if (properties != null) {
          entries.put(Pids.declaration(entry.getPid(), properties), entry);
        }
      } catch (IllegalStateException e) {
        LOG.log(Level.DEBUG, "an entry was deleted while it was being read", e);
      }
    }
    return entries;
  }
}
