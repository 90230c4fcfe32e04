package dev.sluice.ops.config.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.itests.fuzz.Target;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** The gateway file, with its variables. */
public final class GatewayFileTarget implements Target {
  @Override
  public List<byte[]> seeds() {
    return Target.texts(
        """
        version: 1
        services:
          pimp: &p {listen: "127.0.0.1:8443", token: "${TOKEN}", other: "${NONE:-a} $${B}"}
          openlcb: {<<: *p, spaces: {FD: config.bin}}
        routes:
          compress:
            from: inbox/
            steps: ["split:lines", gzip, join]
            to: [out/, ~]
        """);
  }

  @Override
  public void parse(byte[] input) throws Exception {
    Path file = Files.write(Files.createTempFile("gateway", ".yaml"), input);
    try {
      Target.refusing(
          () -> GatewayFile.read(file, Map.of("TOKEN", "secret")).declarations(),
          ConfigurationException.class);
    } finally {
      Files.delete(file);
    }
  }
}
