package dev.sluice.api.plugin;

import java.util.Collection;

/** A name that no installed plug-in answers to. A gateway's route waits for it; a command stops. */
public final class MissingPluginException extends ConfigurationException {
  private final String plugin;

  /** For example, kind {@code step} and name {@code gzip}. */
  public MissingPluginException(String kind, String name, Collection<String> installed) {
    super("%s \"%s\" is not installed%s".formatted(kind, name, suggest(name, installed)));
    this.plugin = kind + " " + name;
  }

  /** Kind and name, as in {@code step gzip}. */
  public String plugin() {
    return plugin;
  }
}
