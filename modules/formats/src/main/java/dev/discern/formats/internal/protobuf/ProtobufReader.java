package dev.discern.formats.internal.protobuf;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.WireFormat;
import dev.discern.core.internal.features.Rejection;
import dev.discern.formats.internal.json.Limits;
import dev.discern.formats.internal.registry.RegisteredSchema;
import dev.discern.formats.internal.registry.SchemaId;
import dev.discern.formats.internal.registry.UnusableSchemaException;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the messages of one Protobuf schema. A schema may define several, so each datum starts with
 * the path to its own.
 *
 * <pre>
 * zigzag varint   the number of indexes; 0 stands for the schema's first message
 * zigzag varints  the index among the top-level messages, then among those nested in it, and so on
 * the rest        the message
 * </pre>
 */
public final class ProtobufReader {
  /** Two bytes can stand for a message of any number of fields, and each takes memory. */
  private static final int MOST_VALUES = 1_000_000;

  private final SchemaId id;
  private final List<Descriptor> messages;
  private final WellKnownTypes wellKnown = new WellKnownTypes();

  public ProtobufReader(SchemaId id, RegisteredSchema schema) throws UnusableSchemaException {
    this.id = id;
    FileDescriptor file = ProtoFiles.link(schema);
    // A schema may stand for another, by defining nothing and importing that one publicly.
    while (file.getMessageTypes().isEmpty() && file.getPublicDependencies().size() == 1) {
      file = file.getPublicDependencies().get(0);
    }
    messages = file.getMessageTypes();
  }

  /** The datum that fills the bytes from the offset on, or a {@link Rejection}. */
  public byte[] json(byte[] bytes, int offset) {
    try {
      CodedInputStream in = CodedInputStream.newInstance(bytes, offset, bytes.length - offset);
      Descriptor type = messageType(in);
      int start = offset + in.getTotalBytesRead();
      checkValues(in, type, 1, 0);
      DynamicMessage.Builder message =
          DynamicMessage.newBuilder(type).mergeFrom(bytes, start, bytes.length - start);
      // Partial, so that a required field that is absent counts as missing like any other.
      return ProtobufToJson.convert(message.buildPartial(), wellKnown);
    } catch (IOException e) {
      throw new Rejection(
          Rejection.NOT_PROTOBUF, "the value does not fit Protobuf schema " + id + ": " + cause(e));
    }
  }

  private static String cause(IOException e) {
    String message = String.valueOf(e.getMessage());
    return message.contains("ended unexpectedly") ? "it ends too soon" : message;
  }

  private Descriptor messageType(CodedInputStream in) throws IOException {
    int count = in.readSInt32();
    if (count < 0 || count > Limits.NESTING) {
      throw new IOException("it claims " + count + " message indexes");
    }
    Descriptor type = choose(messages, count == 0 ? 0 : in.readSInt32());
    for (int i = 1; i < count; i++) {
      type = choose(type.getNestedTypes(), in.readSInt32());
    }
    return type;
  }

  private static Descriptor choose(List<Descriptor> types, int index) throws IOException {
    if (index < 0 || index >= types.size() || types.get(index).getOptions().getMapEntry()) {
      throw new IOException("the schema has no message at index " + index);
    }
    return types.get(index);
  }

  /**
   * Walks over a message before anything is allocated for it, and refuses one that is too deep or
   * too large. Returns the count of values so far.
   *
   * @param type null for a group that the schema does not have
   */
  private static long checkValues(
      CodedInputStream in, @Nullable Descriptor type, int depth, long before) throws IOException {
    if (depth > Limits.NESTING) {
      throw Limits.tooDeep();
    }
    long values = before + (type == null ? 0 : type.getFields().size());
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      int wireType = WireFormat.getTagWireType(tag);
      FieldDescriptor field =
          type == null ? null : type.findFieldByNumber(WireFormat.getTagFieldNumber(tag));
      Descriptor inner =
          field != null && field.getJavaType() == FieldDescriptor.JavaType.MESSAGE
              ? field.getMessageType()
              : null;
      boolean delimited = wireType == WireFormat.WIRETYPE_LENGTH_DELIMITED;
      if (wireType == WireFormat.WIRETYPE_START_GROUP) {
        values = checkValues(in, inner, depth + 1, values);
      } else if (delimited && inner != null) {
        int outerLimit = in.pushLimit(in.readRawVarint32());
        values = checkValues(in, inner, depth + 1, values);
        in.popLimit(outerLimit);
      } else if (delimited && field != null && field.isPackable()) {
        int length = in.readRawVarint32();
        in.skipRawBytes(length);
        values += length / leastBytes(field);
      } else if (wireType == WireFormat.WIRETYPE_END_GROUP) {
        break;
      } else {
        in.skipField(tag);
      }
      if (++values > MOST_VALUES) {
        throw Limits.passed("the Protobuf message expands beyond", MOST_VALUES, "values");
      }
    }
    return values;
  }

  private static int leastBytes(FieldDescriptor packed) {
    return switch (packed.getLiteType().getWireType()) {
      case WireFormat.WIRETYPE_FIXED64 -> Long.BYTES;
      case WireFormat.WIRETYPE_FIXED32 -> Integer.BYTES;
      default -> 1;
    };
  }
}
