package dev.sluice.itests.osgi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertEquals;

import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.route.Engine;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.transport.HostPort;
import dev.sluice.protocol.hyprstream.EphemeralKey;
import dev.sluice.protocol.hyprstream.Hyprstream;
import dev.sluice.protocol.hyprstream.Publisher;
import dev.sluice.protocol.hyprstream.StreamProxy;
import dev.sluice.protocol.openlcb.LccNode;
import dev.sluice.protocol.openlcb.OpenLcb;
import dev.sluice.protocol.openlcb.Progress;
import dev.sluice.protocol.pimp.Job;
import dev.sluice.protocol.pimp.Pimp;
import dev.sluice.protocol.pimp.PimpClient;
import dev.sluice.protocol.pipestream.PipeStream;
import dev.sluice.testkit.exam.SluiceBundles;
import java.net.URI;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import javax.inject.Inject;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.ops4j.pax.exam.Configuration;
import org.ops4j.pax.exam.Option;
import org.ops4j.pax.exam.junit.PaxExam;
import org.ops4j.pax.exam.spi.reactors.ExamReactorStrategy;
import org.ops4j.pax.exam.spi.reactors.PerClass;

/** One service is all that another bundle needs of a protocol. */
@RunWith(PaxExam.class)
@ExamReactorStrategy(PerClass.class)
public class ClientsTest {
  private static final String LOOPBACK = "127.0.0.1:0";

  @Inject PipeStream pipeStream;
  @Inject Pimp pimp;
  @Inject Hyprstream hyprstream;
  @Inject OpenLcb openLcb;
  @Inject Engine engine;
  @Inject Home home;

  @Configuration
  public Option[] bundles() {
    return SluiceBundles.of("pipestream", "pimp", "hyprstream", "openlcb");
  }

  @Test
  public void pipeStreamSends() throws Exception {
    var received = new CompletableFuture<byte[]>();
    Sink inbox = stream -> ByteStreams.readAll(stream, 64).thenAccept(received::complete);
    try (Service server = pipeStream.listen(HostPort.parse(LOOPBACK), Map.of("inbox", inbox));
        PipeStream.Client client = pipeStream.connect(HostPort.parse(server.address()))) {
      client.send("inbox", hello()).join();
    }
    assertEquals("hello", new String(received.join(), UTF_8));
  }

  @Test
  public void pimpWritesAJobAndReadsItBack() throws Exception {
    String token = UUID.randomUUID().toString();
    try (Service buffer =
        engine.service("pimp", Map.of("listen", LOOPBACK, "token", token), home.folder())) {
      PimpClient client =
          pimp.client(
              URI.create("https://" + buffer.address()),
              Map.of("token", token, "ca", TlsIdentity.in(home.keys()).authority()));
      Job job = Job.random();
      client.create(job).join();
      client.send(job, hello());
      byte[] received = ByteStreams.readAll(client.receive(job.id()).join(), 64).join();
      assertEquals("hello", new String(received, UTF_8));
    }
  }

  @Test
  public void hyprstreamPublishesAndSubscribes() throws Exception {
    String any = "tcp://" + LOOPBACK;
    try (StreamProxy proxy = hyprstream.serve(Map.of("publishers", any, "subscribers", any))) {
      EphemeralKey client = hyprstream.newKey();
      EphemeralKey host = hyprstream.newKey();
      Publisher out =
          hyprstream.publish(proxy.publishers(), host.agree(client.publicKey()), Map.of());
      out.token("hello");
      out.complete().join();
      var tokens = new StringBuilder();
      hyprstream
          .subscribe(proxy.subscribers(), client.agree(host.publicKey()), Map.of())
          .forEachToken(tokens::append);
      assertEquals("hello", tokens.toString());
    }
  }

  @Test
  public void openLcbReadsAnotherNode() throws Exception {
    try (LccNode other =
            openLcb
                .listen(HostPort.parse(LOOPBACK))
                .space(0xFF, () -> "<cdi/>".getBytes(UTF_8))
                .start();
        LccNode us = openLcb.connect(other.hub().orElseThrow()).start()) {
      assertEquals("<cdi/>", us.cdi(other.id(), Progress.NONE).join());
    }
  }

  private static ByteStream hello() {
    return ByteStreams.of(Metadata.named("greeting"), "hello".getBytes(UTF_8));
  }
}
