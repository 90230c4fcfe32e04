package dev.sluice.ops.channel.internal;

import dev.sluice.protocol.iota.Audit;
import dev.sluice.protocol.iota.Iota;
import dev.sluice.protocol.iota.Participant;
import dev.sluice.protocol.iota.Transport;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code sluice channel verify}. */
@Command(
    name = "verify",
    description =
        "Check the whole channel, and print its head. Keep that elsewhere: given as --head later, it shows whether anything was withheld or changed.")
final class VerifyCommand extends MemberCommand {
  @Option(
      names = "--head",
      paramLabel = "HEAD",
      description = "What this printed earlier, with the same keys.")
  @Nullable String head;

  @Override
  void run(Iota iota, Transport transport) throws IOException {
    Participant auditor = reader(iota, transport);
    Audit audit = head == null ? auditor.verify() : auditor.verify(head);
    report(audit.findings());
    if (audit.findings().damage().isEmpty()) {
      say("packets verified: " + audit.packets());
      System.out.println(audit.head());
      exitCode = audit.findings().omissions().isEmpty() ? 0 : 3;
    }
  }
}
