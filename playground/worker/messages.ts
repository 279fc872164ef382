// Messages to an imaginary shop. They were written for this page, and are model-labelled.

const MESSAGES = {
  delivery: `
Where is my parcel?
My order still hasn't arrived
The tracking page has not changed since Monday
When will my package be delivered?
It says delivered, but there is nothing at my door
Can you deliver on Saturday instead?
The courier left it with a neighbour I don't know
Two weeks and still waiting for my order
Has my order shipped yet?
I never got a tracking number
Do you ship to Norway, and how long does it take?
The driver never rang the bell
Please send the parcel to my work address
My package is stuck in customs
Only one of the two boxes arrived
Next-day delivery, and it is now day four
I missed the courier, can they come again tomorrow?
The parcel went to the wrong address
Is my package lost? Tracking shows nothing
Why is the delivery so late?
I need it by Friday. Will it arrive in time?
Nothing has come in the post yet
Could I collect my parcel from the depot?
The delivery date keeps moving
How long does shipping usually take?
Still no sign of the lamp I ordered
Tracking says it is on its way back to you
The courier says my street does not exist
I waited in all day and nobody came
My order is delayed again 😞
Which courier has my package?
Can I change the delivery address before it ships?
Your email said dispatched, so where is it?
It should have arrived last week
The box was left outside and now it's missing
Is there any faster shipping?
When do you expect to dispatch my order?
The tracking link shows another town
My chair is late and nobody can tell me where it is
I am still waiting for the parcel to turn up`,
  billing: `
I was charged twice for one order
Where is my refund?
Please send me an invoice with the VAT on it
My card was declined at checkout
The discount code was not applied to the price
Why is there an extra fee on my bill?
I cancelled, but you still took the money
Can I pay in instalments?
The refund is £10 short
I don't recognise this charge on my bank statement
Do you take PayPal or bank transfer?
The price on the receipt is higher than on the site
I want my money back
How long does a refund take to reach my card?
Please stop the monthly payment
My payment failed, yet the money left my bank
The invoice has the wrong company name
You billed me for a subscription I cancelled
Can I get a copy of my receipt?
My gift voucher shows no balance
I paid in euros and was charged in dollars
I returned it a month ago and have not been refunded
How do I change the card that you charge?
I think I have been overcharged
Is tax included in the price?
The coupon says it has expired
Two payments went out on the same day
Please refund the difference, it is cheaper now
Why did my subscription cost more this month?
I got a reminder for a bill that I already paid
Checkout won't accept my credit card
The total on my invoice doesn't add up
Refund it to my bank, not as a voucher
When will you take the payment?
There is a pending charge of $49 that I never approved
I'd like to cancel my subscription and be refunded
I was promised a discount and paid full price
Still no money back after three weeks
What is this service fee for?
Could you split the bill across two cards?`,
  account: `
I can't log in
I forgot my password
The reset link in the email has expired
How do I change my email address?
My account is locked
Please delete my account and my data
I never receive the verification code
Someone else has signed in to my account
The app logs me out every few minutes
Can I change my username?
It says my password is wrong, but it isn't
I lost my phone and can't get the two-factor code
I have two accounts, can you merge them?
Please unsubscribe me from the newsletter
How do I update the name on my profile?
Sign in with Google just shows a blank page
I think my account was hacked
The confirmation email never came, so I can't register
It says that my email is already in use
Too many login attempts, what now?
Where are the privacy settings?
I'd like a copy of the data you hold on me
Why was my account suspended?
The login page keeps reloading
I need to reset my password but no longer have that email
Stop sending me marketing emails
How do I add a phone number to my profile?
I am locked out after changing my password
Can my partner have a login of their own?
The code you text me is always invalid
How do I close my account?
I can't sign up, the form rejects my email
My saved lists vanished when I logged in
How can I turn off notifications?
I don't remember my username
Please turn on two-factor login for me
I got a security alert about a new sign-in
Unable to access my profile since the update
Can you reactivate my old account?
What are the rules for a new password?`,
  faulty: `
The screen is cracked
It stopped working after two days
The kettle leaks from the bottom
It won't turn on at all
One of the legs is broken
The battery dies within an hour
There is a deep scratch across the lid
The zip broke the first time I used it
It makes a loud rattling noise
The mug came smashed to pieces
Half of the buttons don't work
The charger gets very hot and smells of burning
The seam has already torn
My headphones have no sound on the left
The lamp flickers, is it defective?
The handle snapped off 😡
It won't charge any more
The frame is bent and the screws don't fit
Is a dead motor covered by the warranty?
The paint is peeling after a week
Can you repair or replace my broken blender?
The glass was shattered inside the box
This toaster is faulty, it burns everything
There is a hole in the sleeve
The display freezes and then goes black
The table is damaged on one corner
Terrible quality, it fell apart in my hands
The bottle is leaking everywhere
The fan has stopped spinning
I need a replacement, this one doesn't work
The wheel came off on the first trip
It keeps switching itself off
The door is dented and won't shut
A crack has appeared along the side
The cable is frayed and sparks
My new watch is already broken
The speaker buzzes at any volume
The pan rusted after one wash
The replacement has the same fault
Not working, not happy, the switch is stuck`,
  praise: `
Thank you so much, I love it!
Great service, as always
It came early and looks wonderful
Best purchase I have made this year
Your support team was brilliant
Five stars, would buy again
Really happy with the quality
My daughter adores her present 😀
Thanks for sorting that out so quickly
Perfect fit and a lovely colour
Just wanted to say well done
Excellent value, I have told all my friends
The packaging was beautiful
Works perfectly, thank you
Sam on the phone was so kind and helpful
I'm delighted with the new sofa
Amazing, even better than the photos
You made my day ❤️
Fast, friendly and easy. Keep it up!
What a fantastic little shop
Very impressed with how well it is made
Love the new design
Everything was great from start to finish
I highly recommend you
Many thanks for the lovely note
Couldn't be happier 👍
The sound is superb
Such good quality for the price
A pleasure to deal with
This is my favourite thing in the kitchen
Brilliant job, everyone
So pleased that I found you
Thanks, that was really helpful
Exactly what I wanted, perfect
Wonderful experience, I'll be back
I appreciate the quick and friendly reply
It is gorgeous and so comfortable
You are the best, thanks again
Very nice, my husband loves it
Awesome product and excellent help`,
};

/** The topics take turns, so that the first rows show them all. */
export function messagesFile(): File {
  const rows = Object.entries(MESSAGES).flatMap(([topic, messages]) =>
    messages
      .trim()
      .split("\n")
      .map((message, turn) => ({ turn, line: `"${message}",${topic}` })),
  );
  const lines = rows.sort((a, b) => a.turn - b.turn).map(({ line }) => line);
  return new File([["message,topic", ...lines].join("\n")], "sample-messages.csv");
}
