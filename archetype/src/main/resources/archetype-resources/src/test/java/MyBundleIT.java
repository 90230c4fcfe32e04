package ${package};

import static org.junit.Assert.assertEquals;

import dev.sluice.api.gateway.Gateway;
import dev.sluice.api.gateway.Status.PluginStatus;
import dev.sluice.testkit.exam.SluiceBundles;
import java.util.List;
import javax.inject.Inject;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.ops4j.pax.exam.Configuration;
import org.ops4j.pax.exam.Option;
import org.ops4j.pax.exam.junit.PaxExam;

/** Runs the jar in Felix beside Sluice's own bundles, on {@code mvn verify}. */
@RunWith(PaxExam.class)
public class MyBundleIT {
  @Inject Gateway gateway;

  @Configuration
  public Option[] bundles() {
    return SluiceBundles.of("gzip", "pipestream");
  }

  @Test
  public void everyPluginOfThisBundleServes() {
    assertEquals(
        List.of(true),
        gateway.status().plugins().stream()
            .filter(plugin -> plugin.bundle().equals("${artifactId}"))
            .map(PluginStatus::serves)
            .distinct()
            .toList());
  }
}
