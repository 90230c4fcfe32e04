package dev.sluice.testkit.exam;

import dev.sluice.api.plugin.Home;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.ops4j.pax.exam.CoreOptions;
import org.ops4j.pax.exam.Option;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;

/** What a test's {@code @Configuration} method returns. */
public final class SluiceBundles {
  private SluiceBundles() {}

  /**
   * The engine with Configuration Admin and a new home, the bundle that this project builds, and
   * all that it takes to have these steps, schemes, services and stores.
   *
   * @param names as a user writes them, such as {@code gzip} or {@code pipestream}
   * @throws IllegalArgumentException if the class path lacks one, or something that it needs
   */
  public static Option[] of(String... names) {
    var options = new ArrayList<Option>();
    try {
      Path scratch = Files.createTempDirectory(Files.createDirectories(Path.of("target")), "exam");
      options.add(CoreOptions.junitBundles());
      options.add(
          CoreOptions.frameworkProperty(Home.PROPERTY)
              .value(scratch.resolve("home").toAbsolutePath().toString()));
      options.add(
          CoreOptions.systemProperty("org.ops4j.pax.logging.DefaultServiceLog.level")
              .value("WARN"));
      try (var shelf = new ClassPathBundles(scratch.resolve("cache"))) {
        for (Bundle bundle : shelf.neededFor(List.of(names))) {
          boolean fragment = bundle.getHeaders().get(Constants.FRAGMENT_HOST) != null;
          options.add(CoreOptions.bundle(bundle.getLocation()).start(!fragment));
        }
      }
    } catch (IOException | BundleException e) {
      throw new IllegalStateException("cannot read the bundles on the class path", e);
    }
    return options.toArray(Option[]::new);
  }
}
