write 1
end:
to end
