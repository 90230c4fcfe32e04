package ${package};

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.plugin.Counters;
import java.nio.ByteBuffer;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Serves as the CBOR codec. Until you put your own here, it counts and asks the built-in one. */
@Component(property = Codec.FORMAT + "=cbor")
public class MyCodec implements Codec {
  private final Codec builtIn;
  private final Counters counters;

  @Activate
  public MyCodec(
      @Reference(target = "(&(" + Codec.FORMAT + "=cbor)(service.ranking<=-1))") Codec builtIn,
      @Reference Counters counters) {
    this.builtIn = builtIn;
    this.counters = counters;
  }

  @Override
  public byte[] encode(String type, Fields message) {
    counters.increment("${artifactId}.encoded");
    return builtIn.encode(type, message);
  }

  @Override
  public Fields decode(String type, ByteBuffer bytes) {
    counters.increment("${artifactId}.decoded");
    return builtIn.decode(type, bytes);
  }
}
