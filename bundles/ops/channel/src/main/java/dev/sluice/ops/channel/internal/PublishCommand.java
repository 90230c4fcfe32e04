package dev.sluice.ops.channel.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.protocol.iota.Iota;
import dev.sluice.protocol.iota.Participant;
import dev.sluice.protocol.iota.Payloads;
import dev.sluice.protocol.iota.Transport;
import dev.sluice.protocol.iota.ddml.Bytes;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code sluice channel publish}. */
@Command(
    name = "publish",
    description =
        "Send one packet and print its address. With no payload, standard input is masked.")
final class PublishCommand extends MemberCommand {
  @Option(names = "--public", paramLabel = "TEXT", description = "What anyone may read.")
  @Nullable String open;

  @Option(names = "--masked", paramLabel = "TEXT", description = "What only members may read.")
  @Nullable String masked;

  @Option(names = "--tagged", description = "Tag the packet, which is faster and proves no sender.")
  boolean tagged;

  @Option(
      names = "--unprotected",
      description = "Mask data before the first Keyload, where anyone can unmask it.")
  boolean unprotected;

  @Override
  void run(Iota iota, Transport transport) throws IOException {
    Participant user = participant(iota, transport);
    if (unprotected) {
      user.allowUnprotected();
    }
    Bytes secret = open == null && masked == null ? standardInput() : bytes(masked);
    System.out.println(user.publish(new Payloads(bytes(open), secret, !tagged)));
  }

  private static Bytes bytes(@Nullable String text) {
    return text == null ? Bytes.EMPTY : Bytes.utf8(text);
  }

  private static Bytes standardInput() throws IOException {
    byte[] input = System.in.readNBytes(Payloads.MAX_BYTES + 1);
    if (input.length > Payloads.MAX_BYTES) {
      throw new ConfigurationException(
          "a packet holds at most 4 MiB; send more with \"sluice pipe FILE iota://...\"");
    }
    return Bytes.of(input);
  }
}
