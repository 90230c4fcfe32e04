package dev.sluice.api.plugin;

import java.nio.file.Path;

/** The folder that holds a node's keys, plug-ins and data. Offered as a service. */
public record Home(Path folder) {

  /** The framework property that names the folder. */
  public static final String PROPERTY = "sluice.home";

  /** {@code SLUICE_HOME}, or else {@code ~/.sluice}. */
  public static Home standard() {
    String named = System.getenv("SLUICE_HOME");
    if (named != null && !named.isEmpty()) {
      return new Home(Path.of(named));
    }
    return new Home(
        Path.of(System.getenv().getOrDefault("HOME", System.getProperty("user.home")), ".sluice"));
  }

  public Home {
    folder = folder.toAbsolutePath().normalize();
  }

  public Path keys() {
    return folder.resolve("keys");
  }

  public Path deploy() {
    return folder.resolve("deploy");
  }

  public Path data() {
    return folder.resolve("data");
  }
}
